// Does to the last release what was done to the package, and compares the two.
import { distinct, groupBy } from "../../base/lists.js";
import { type Compared, compareReleases, projectsToCompare, type Side } from "../../diagnose/comparison.js";
import { diagnose } from "../../diagnose/findings.js";
import { asTask } from "../../model/events.js";
import type { PackedPackage } from "../../model/package.js";
import type { Project } from "../../model/project.js";
import type { Comparison, PackageFacts } from "../../model/report.js";
import { expectsToolchain } from "../install/toolchain.js";
import type { Observations, Trial } from "../trial/trial.js";
import { type Run, runQuietly, type Tested } from "./run.js";

type Comparing = Pick<Run, "plan" | "services" | "emit" | "runTrial" | "signal">;
type Ran = Tested & { trial: Trial };

interface Release {
  packed: PackedPackage;
  facts: PackageFacts;
}

/** `tested` are the package's own projects. */
export async function compareWithLast(
  ours: Release & { tested: Tested[] },
  last: Release & Pick<Comparison, "bump" | "planned"> & Pick<Side, "loadsOnNode">,
  run: Comparing,
): Promise<Compared> {
  if (ours.tested.every(({ result }) => result.tests.length === 0)) return {};
  const own = comparableAmong(ours.tested);
  const side: Side = { tarball: ours.packed, facts: ours.facts, results: ours.tested.map(({ result }) => result) };
  const mainId = mainProjectOf(run.plan.allProjects, ours.facts.name)?.id;
  const main = own.find(({ project }) => project.id === mainId)?.project;
  const wanted = projectsToCompare(side, main);
  const chosen = own.filter(({ project }) => wanted.includes(project.id));
  const observed = await runLast(chosen, last.packed, run, true);
  const results = observed.map(({ result }) => result);
  await run.services.cache?.keep(observed, diagnose(last.facts, results).findings);
  return compareReleases(side, { ...last, tarball: last.packed, results }, main, last);
}

/** Its packages are the same under every manager, so one install on each Node fetches what an offline run needs. */
export async function fetchForLast(tested: Tested[], last: PackedPackage, run: Comparing): Promise<void> {
  const keyOf = ({ project }: Ran): string => `${project.entryIndex} ${project.node} ${project.entry.checks}`;
  const firsts = groupBy(comparableAmong(tested), keyOf).map(([first]) => first);
  await runLast(firsts, last, run, false);
}

/** The same trial of another release: installed in the way that took effect, and from the same tree where it can be. */
export function withRelease(trial: Trial, release: PackedPackage, ours: Partial<Observations> = {}): Trial {
  const { environment, source, suites } = trial;
  const attempt = ours.attempt ?? environment.attempt;
  const hasBindingGyp = release.files.includes("binding.gyp");
  const toolchain = attempt.toolchain || expectsToolchain({ ...release, hasBindingGyp }, environment.project.entry);
  return {
    ...trial,
    release,
    environment: { ...environment, attempt: { ...attempt, toolchain } },
    source:
      source.kind === "fresh" && source.lock
        ? { ...source, lock: { isFrozen: false, start: ours.lockfile ?? source.lock.start } }
        : source,
    suites: { ...suites, isOptional: false },
  };
}

/** The one project in which the two releases' exports are compared. Every shard agrees on it. */
export function mainProjectOf(projects: Project[], packageName: string): Project | undefined {
  const rank = ({ entry, manager }: Project): number => entry.checks.length * 2 + Number(manager.name === "npm");
  return projects
    .filter(
      (project) =>
        project.packageName === packageName && project.entry.checks.length > 0 && !project.variant && !project.skipped,
    )
    .sort((a, b) => rank(b) - rank(a) || b.node.localeCompare(a.node, "en", { numeric: true }))[0];
}

/** A dependent has been tried with the last release already. */
function comparableAmong(tested: Tested[]): Ran[] {
  return tested.filter(
    (each): each is Ran =>
      each.trial !== undefined && each.result.tests.length > 0 && each.result.downstream?.kind !== "dependent",
  );
}

/** The results have the ids of our own projects. */
async function runLast(
  own: Ran[],
  last: PackedPackage,
  run: Comparing,
  onlyWhatFailed: boolean,
): Promise<Observations[]> {
  if (own.length === 0) return [];
  const runOne = async (ours: Ran): Promise<Observations> => {
    const trial = withRelease(ours.trial, last, ours);
    // Another compiler or a consumer that passed has no finding to call new or shipped.
    const parts = distinct(ours.result.tests.flatMap(({ status, part }) => (status === "failed" && part) || []));
    if (onlyWhatFailed) trial.environment.project = { ...trial.environment.project, onlyParts: parts };
    const observed = await run.services.slots.run(() => runQuietly(trial, "last-release", run));
    return { ...observed, result: { ...observed.result, id: ours.result.id } };
  };
  const { name, version } = last.manifest;
  return asTask(run.emit, `Testing the last release, ${name}@${version}`, () => Promise.all(own.map(runOne)));
}
