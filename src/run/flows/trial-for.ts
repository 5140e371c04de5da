// Makes the trial of a project. This is where the config and the options end: all that matters of them is copied here.

import fs from "node:fs/promises";
import path from "node:path";
import { memoize } from "../../base/memoize.js";
import { sanitiseLine } from "../../base/sanitise.js";
import { lockFor } from "../../locks/store.js";
import type { Downstream } from "../../model/config.js";
import { asTask } from "../../model/events.js";
import { isGitUrl, isRepository, withoutLogin } from "../../model/git-url.js";
import type { PackedPackage } from "../../model/package.js";
import { type Project, specOf } from "../../model/project.js";
import type { ProjectFile } from "../../model/suite.js";
import { fetchPublished } from "../../prepare/published.js";
import { stageTarballs } from "../../prepare/stage.js";
import { findTestFiles } from "../../prepare/test-files.js";
import type { Registry } from "../../registry/registry.js";
import { toolRanges } from "../../suites/file/tools.js";
import { createAdditionalFiles } from "../install/additional-files.js";
import { wouldHaveOptionalPeers } from "../install/peers.js";
import { expectsToolchain } from "../install/toolchain.js";
import type { RunOptions } from "../options.js";
import type { Plan } from "../prepare-plan.js";
import { limitsForRepository } from "../repository/limits.js";
import { rerunArguments, reviewArguments } from "../rerun.js";
import type { PassedFiles } from "../sandbox/passed-files.js";
import type { Invocation, Subject } from "../subjects.js";
import type { FreshSource, Label, Trial } from "../trial/trial.js";

/** What a dependent from the registry runs. The other checks are about how the dependent itself is packaged. */
const CHECKS_OF_A_DEPENDENT = ["exports", "bin", "types"];
/** It runs these too, unless the user has left them out of the package's own checks. */
const USES_OF_A_DEPENDENT = ["readme", "calls"];

type Other = Exclude<Downstream, { kind: "own-tests" }>;

interface Making extends Invocation {
  plan: Plan;
  registry: Registry;
  scratchFolder: string;
  passedFilesOf(subject: Subject): Promise<PassedFiles>;
}

/** `release` is the package under test, or another release of it. With `testsOf`, its own tests are those of an older release. */
export type TrialFor = (
  project: Project,
  release: PackedPackage,
  testsOf?: { url: string; version: string },
) => Promise<Trial>;

export function createTrialMaker(making: Making): TrialFor {
  const { plan, options, environment, emit, registry, scratchFolder } = making;
  const additionalFilesOf = createAdditionalFiles();
  const readTestFile = memoize(String, (file: string) => fs.readFile(file));
  /** Every try of a dependent in one run has the same commit. */
  const fetchOnce = memoize(String, async (url: string) => {
    const { fetchRepository } = await import("../../prepare/git.js");
    return asTask(emit, `Fetching ${withoutLogin(url)}`, () => fetchRepository(url, scratchFolder, making));
  });

  async function testFilesOf(project: Project): Promise<ProjectFile[]> {
    const { baseFolder, paths } = await plan.testFilesOf(project);
    return Promise.all(
      paths.map(async (file) => ({ path: file, contents: await readTestFile(path.join(baseFolder, file)) })),
    );
  }

  async function trialOf(project: Project, release: PackedPackage, source: Trial["source"]): Promise<Trial> {
    const subject = plan.subjectOf(project);
    const { sandbox, spareMemory, ignore } = subject.config;
    const { installOnly, isSync } = options;
    const frozen = source.kind === "fresh" && source.lock?.isFrozen ? source.lock.start?.record : undefined;
    const toolchain =
      source.kind === "own-tests" ||
      isGitUrl(project.entry.downstream?.name ?? "") ||
      expectsToolchain({ ...release, hasBindingGyp: release.files.includes("binding.gyp") }, project.entry);
    const optionalPeers = await wouldHaveOptionalPeers(project, release, source);
    return {
      label: labelOf(project, options, subject),
      release,
      environment: {
        project: specOf(project),
        sandbox: {
          ...sandbox,
          npmrcFiles: [],
          ...(source.kind !== "fresh" && { limits: limitsForRepository(subject) }),
        },
        passed: await making.passedFilesOf(subject),
        // How a project was installed when its lockfile was made decides what it depends on.
        attempt: frozen
          ? { toolchain: frozen.toolchain === true, optionalPeers: frozen.optionalPeers !== false }
          : { toolchain, optionalPeers },
        spareMemory,
      },
      source,
      suites: {
        which: !installOnly ? "all" : isSync ? "downloading" : "none",
        isOptional: true,
        // A fingerprint only silences a finding, and findings are made anew in each run.
        ignore: source.overridden ? [] : ignore.filter((line) => !line.startsWith("fault-")),
        binTestNames: plan.filters.binTestNames,
        testFiles: await testFilesOf(project),
      },
    };
  }

  async function ofConsumer(project: Project, release: PackedPackage): Promise<Trial> {
    const { config, folder } = plan.subjectOf(project);
    const source: FreshSource = { kind: "fresh", files: await additionalFilesOf(project, folder) };
    // A variant has no lockfile, so that one added in a later release needs none in CI.
    if (!config.locksFolder || project.variant) return trialOf(project, release, source);
    const { lock, file, hasBorrowedLock } = lockFor(
      project,
      config.locksFolder,
      options.updateLocks ?? false,
      environment.isCI,
    );
    const entry = config.entries[project.entryIndex] ?? project.entry;
    const paths = entry.fileTests ? (await findTestFiles(entry.fileTests, config, folder, [])).paths : [];
    const lockedTools = toolRanges({ ...project, entry }, release.manifest, paths);
    const trial = await trialOf(project, release, { ...source, lock, lockedTools });
    return { ...trial, label: { ...trial.label, lockfile: file, hasBorrowedLock } };
  }

  async function ofRepository(model: Project, release: PackedPackage, downstream: Other): Promise<Trial> {
    const { readRepository } = await import("../repository/source.js");
    const place =
      downstream.kind === "app"
        ? { root: downstream.folder, folder: downstream.folder }
        : await fetchOnce(downstream.name);
    const { project, source } = await readRepository(model, downstream, place, making);
    return trialOf(project, release, source);
  }

  /** It is tested as a package is, and ours is overridden at every depth, as a package of its workspace would be. */
  async function ofPublishedDependent(project: Project, ours: PackedPackage, spec: string): Promise<Trial> {
    const tarball = await fetchPublished(spec, registry);
    const others = [ours, ...ours.siblings].filter(({ manifest }) => manifest.name !== tarball.manifest.name);
    const files = await additionalFilesOf(project, plan.subjectOf(project).folder);
    const { entries } = plan.subjectOf(project).config;
    const isWanted = (suite: string): boolean =>
      entries.every(({ checks }) => checks.length === 0 || checks.includes(suite));
    const checks = [...CHECKS_OF_A_DEPENDENT, ...USES_OF_A_DEPENDENT.filter(isWanted)];
    return trialOf(
      { ...project, entry: { ...project.entry, checks } },
      await stageTarballs(tarball, others, scratchFolder),
      { kind: "fresh", files, overridden: project.packageName },
    );
  }

  return async (project, release, testsOf) => {
    const { downstream } = project.entry;
    if (!downstream) return ofConsumer(project, release);
    if (downstream.kind === "own-tests") {
      const { readOwnTests } = await import("../repository/own-tests.js");
      const checkout = testsOf && { root: (await fetchOnce(testsOf.url)).folder, version: testsOf.version };
      const own = await readOwnTests(project, downstream, release, checkout, making);
      return trialOf(own.project, release, own.source);
    }
    return isRepository(downstream)
      ? ofRepository(project, release, downstream)
      : ofPublishedDependent(project, release, downstream.name);
  };
}

export function labelOf(project: Project, options: RunOptions, subject: Subject): Label {
  const { downstream } = project.entry;
  return {
    id: project.id,
    order: project.order,
    package: project.packageName,
    downstream: downstream && { kind: downstream.kind, name: sanitiseLine(withoutLogin(downstream.name)) },
    rerun: subject.reviewed ? reviewArguments(subject, options) : rerunArguments(project, options),
  };
}
