// Finds and packs the release that a package is compared with.
import { messageOf, PkgtestError } from "../../base/errors.js";
import type { PackedPackage } from "../../model/package.js";
import type { Bump } from "../../model/report.js";
import { bumpInChangesets, bumpOf } from "../../prepare/bump.js";
import { lastVersionOf } from "../../prepare/last-release.js";
import { isFolder } from "../../prepare/sources.js";
import type { Subject } from "../subjects.js";
import { mainProjectOf, withRelease } from "./last-release.js";
import { fetchLast, findNamed, lastVersionFor, wantedFor } from "./named-release.js";
import { type Run, runQuietly } from "./run.js";

export type Found = { packed: PackedPackage; bump: Bump } | { problem: string } | undefined;

/** Where more than these in a row are deprecated and do not load, loading is not what the package is for. */
const MOST_PASSED_OVER = 5;

/** It rejects only for a release that the user named, or a changeset that cannot be read. */
export async function findLastRelease(subject: Subject, isOneOfMany: boolean, run: Run): Promise<Found> {
  const { plan, options, environment, services } = run;
  const { manifest, source } = subject;
  const wanted = wantedFor(subject, options.compare ?? plan.compare.flag, environment.cwd);
  if (wanted === "none") return undefined;
  let packed: PackedPackage | undefined;
  if (wanted === "auto") {
    try {
      packed = await lastPublished(subject, run);
    } catch (error) {
      return { problem: messageOf(error) };
    }
  } else {
    const named = await findNamed(wanted, manifest, isOneOfMany, services.registry);
    packed = named && (await run.packLast(named));
  }
  if (!packed) return undefined;
  const folders = isFolder(source) ? [source.folder, ...(source.workspace ? [source.workspace.root] : [])] : [];
  const byVersion = bumpOf(packed.manifest.version, manifest.version, options.release);
  const planned = byVersion === "unknown" ? await bumpInChangesets(manifest.name, folders) : undefined;
  return { packed, bump: planned ? bumpOf(packed.manifest.version, manifest.version, planned) : byVersion };
}

/** A publish that went wrong is usually deprecated, and consumers are still on the release before it. */
async function lastPublished(subject: Subject, run: Run): Promise<PackedPackage | undefined> {
  const { name } = subject.manifest;
  const { registry } = run.services;
  const fixed = run.plan.compare.versions ?? {};
  let version = Object.hasOwn(fixed, name) ? fixed[name] : await lastVersionFor(subject, registry);
  const passedOver: PackedPackage[] = [];
  while (version && passedOver.length < MOST_PASSED_OVER) {
    const source = await fetchLast(subject, version, registry);
    if (!source) break;
    const packed = await run.packLast(source);
    const { versions = {} } = (await registry.versions(name)) ?? {};
    if (!versions[version]?.deprecated || (await loads(packed, run))) {
      for (const { manifest } of passedOver) {
        const message = `${name}@${manifest.version} is deprecated and does not load, so the last release is ${version}.`;
        run.emit({ type: "notice", message });
      }
      return packed;
    }
    passedOver.push(packed);
    version = lastVersionOf(version, Object.keys(versions), true);
  }
  return passedOver[0];
}

/** Whether its main entry point loads, or where it has none, any other or a bin. */
async function loads(release: PackedPackage, run: Run): Promise<boolean> {
  const { name, version } = release.manifest;
  const own = run.plan.allProjects.filter(
    ({ packageName, entry, skipped, variant }) => packageName === name && !entry.downstream && !skipped && !variant,
  );
  const project = mainProjectOf(own, name) ?? own[0];
  if (!project) return true;
  const trial = withRelease(await run.trialFor(project, release), release);
  const { entry } = trial.environment.project;
  const loading = { ...entry, checks: ["exports", "bin"], scriptTests: [], binTests: undefined };
  trial.environment.project = { ...trial.environment.project, entry: loading };
  trial.suites = { ...trial.suites, which: "all", ignore: [], testFiles: [] };
  const { result } = await run.services.slots.run(() => runQuietly(trial, `deprecated-${version}`, run));
  if (result.error) throw new PkgtestError(result.error.message, result.error.hint);
  const tests = result.tests.filter(({ subject, check }) => subject && !check);
  const ofRoot = tests.filter(({ subject }) => subject?.role === "root");
  return (ofRoot.length > 0 ? ofRoot : tests).some(
    ({ status, retries }) => status === "passed" || retries?.some(({ confirmed }) => confirmed),
  );
}
