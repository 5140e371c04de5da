// One project of the plan, from its image to its lockfile.

import { PkgtestError } from "../../base/errors.js";
import { writeLock } from "../../locks/store.js";
import { isRepository } from "../../model/git-url.js";
import type { Project } from "../../model/project.js";
import { troubleOf } from "../../model/trouble.js";
import { whyNodeIsAbsent } from "../absent-node.js";
import { imageFor } from "../install/image.js";
import { expectsToolchain } from "../install/toolchain.js";
import { ProjectRecord, withError } from "../trial/record.js";
import type { Observations, Trial, Watch } from "../trial/trial.js";
import type { Run, Tested } from "./run.js";
import { labelOf } from "./trial-for.js";

/** `observe` runs the project's trial. It never rejects: pkgtest's own error is in the result. */
export async function testProject(
  project: Project,
  run: Run,
  { signal, emit }: Watch,
  observe: (trial: Trial) => Promise<Observations>,
): Promise<Tested> {
  const { plan, services } = run;
  const subject = plan.subjectOf(project);
  const { sandbox } = subject.config;
  const record = new ProjectRecord(labelOf(project, run.options, subject), project, services.now, emit);
  try {
    signal.throwIfAborted();
    const skipped = project.skipped ?? (await whyNodeIsAbsent(project, subject.config, services));
    if (skipped) {
      record.skip(skipped);
      return { project, result: record.finish() };
    }
    // The image is built while the package is packed. Only a repository's own files say which image it needs.
    const attempt = { toolchain: expectsToolchain(subject, project.entry), optionalPeers: true };
    if (!isRepository(project.entry.downstream))
      await record.timed("image", () => imageFor({ project, sandbox, attempt }, services.images));
    const trial = await run.trialFor(project, await run.packedOf(subject));
    const observations = await observe(trial);
    const { result } = observations;
    const { startMs, timings } = record.result;
    const times = { startMs, durationMs: services.now() - startMs, timings: [...timings, ...result.timings] };
    const tested = { ...observations, project, trial, result: { ...result, ...times } };
    return await afterTrial(tested, run).then(
      () => tested,
      (error: unknown) => ({ ...tested, result: withError(tested.result, troubleOf(error)) }),
    );
  } catch (error) {
    const secrets = [...sandbox.secrets, ...services.registry.secrets()];
    record.threw(error, { run: run.signal, project: signal }, secrets);
    return { project, result: record.finish() };
  }
}

async function afterTrial({ project, trial, result, lockfile, notTaken }: Tested, { plan, emit }: Run): Promise<void> {
  // An app is the user's own test, and must not pass untested.
  if (notTaken && result.downstream?.kind === "app") {
    result.tests = [];
    throw new PkgtestError(
      `The app ${result.downstream.name} did not get the tarball: ${notTaken}.`,
      "Have it depend on the package by its own name.",
    );
  }
  const folder = plan.subjectOf(project).config.locksFolder;
  if (
    !folder ||
    !lockfile ||
    trial?.source.kind !== "fresh" ||
    trial.source.lock?.isFrozen ||
    trial.label.hasBorrowedLock
  )
    return;
  const { packageName, entryIndex, node } = project;
  const perNode = plan.allProjects.some(
    (other) =>
      other.packageName === packageName &&
      other.entryIndex === entryIndex &&
      other.node !== node &&
      other.nodeRole !== "lowest",
  );
  emit({ type: "notice", message: `Wrote ${await writeLock(folder, project, lockfile, perNode)}` });
}
