// Does to the last release what was done to the package, and compares the two.

import { distinct, groupBy } from "../../base/lists.js";
import { CHECKS } from "../../checks/index.js";
import { usesToRepeat } from "../../checks/shared/uses/differences.js";
import { type Compared, compareReleases, projectsToCompare, type Side } from "../../diagnose/comparison.js";
import { diagnose } from "../../diagnose/findings.js";
import { asTask } from "../../model/events.js";
import type { PackedPackage } from "../../model/package.js";
import type { Project } from "../../model/project.js";
import { type Comparison, isConsumer, labelOf, type PackageFacts } from "../../model/report.js";
import { readable } from "../../prepare/readable.js";
import { expectsToolchain } from "../install/toolchain.js";
import type { Observations, Trial } from "../trial/trial.js";
import { confirmedDifferences, type Tried } from "./differences.js";
import { originsOf } from "./origins.js";
import { type Run, runQuietly, type Tested } from "./run.js";

type Comparing = Pick<Run, "plan" | "services" | "emit" | "runTrial" | "signal">;
type Ran = Tested & { trial: Trial };

interface Release {
  packed: PackedPackage;
  facts: PackageFacts;
}

/** By our own trial. */
const started = new WeakMap<Trial, Promise<Tried>>();

/** `tested` are the package's own projects. */
export async function compareWithLast(
  ours: Release & { tested: Tested[] },
  last: Release & Pick<Comparison, "bump" | "planned"> & Pick<Side, "loadsOnNode">,
  run: Comparing,
): Promise<Compared> {
  if (ours.tested.every(({ result }) => result.tests.length === 0)) return {};
  const own = comparableAmong(ours.tested);
  const side: Side = { tarball: ours.packed, facts: ours.facts, results: ours.tested.map(({ result }) => result) };
  const mainId = mainProjectOf(run.plan.allProjects, labelOf(ours.facts))?.id;
  const main = own.find(({ project }) => project.id === mainId)?.project;
  const wanted = projectsToCompare(side, main);
  const chosen = own.filter(({ project }) => wanted.includes(project.id));
  const tried = await runLast(chosen, last.packed, run, true);
  const observed = tried.map((each) => each.observed);
  const results = observed.map(({ result }) => result);
  await run.services.cache?.keep(observed, diagnose(last.facts, results).findings);
  const place = chosen.findIndex(({ project }) => project.id === mainId);
  const [ofOurs, ofLast] = [chosen[place], tried[place]];
  const runAgain = async (trial: Trial, prefix: string): Promise<Observations> => {
    const again = await run.services.slots.run(() => runQuietly(trial, prefix, run));
    await run.services.cache?.keep([again], []);
    return again;
  };
  if (ofOurs && ofLast) {
    side.differences = await confirmedDifferences({ trial: ofOurs.trial, observed: ofOurs }, ofLast, runAgain);
    side.origins = await originsOf(
      { packed: ours.packed, installed: ofOurs.result.installed ?? [] },
      { packed: last.packed, installed: ofLast.observed.result.installed ?? [] },
      run.services.registry,
    );
  }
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
    suites: {
      ...suites,
      isOptional: false,
      lastRelease: undefined,
      repeat: { uses: usesToRepeat(ours.result?.tests ?? []) },
    },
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

/** A dependent has been tried with the last release already, and the package's own tests have its sources as their control. */
function comparableAmong(tested: Tested[]): Ran[] {
  return tested.filter(
    (each): each is Ran => each.trial !== undefined && each.result.tests.length > 0 && isConsumer(each.result),
  );
}

/** Starts the last release in the main project as soon as ours has ended there, so that no core waits for it at the end. */
export async function startLast(ours: Tested, last: PackedPackage, run: Comparing): Promise<void> {
  const isMain = mainProjectOf(run.plan.allProjects, ours.project.packageName)?.id === ours.project.id;
  const [main] = comparableAmong(isMain ? [ours] : []);
  if (!main) return;
  started.set(main.trial, runOne(main, last, run, true));
  // The comparison meets its error.
  await started.get(main.trial)?.catch(() => {});
}

/** The results have the ids of our own projects. */
async function runLast(own: Ran[], last: PackedPackage, run: Comparing, isCompared: boolean): Promise<Tried[]> {
  if (own.length === 0) return [];
  const { name, version } = last.manifest;
  return asTask(run.emit, `Testing the last release, ${name}@${version}`, () =>
    Promise.all(own.map((ours) => started.get(ours.trial) ?? runOne(ours, last, run, isCompared))),
  );
}

async function runOne(ours: Ran, last: PackedPackage, run: Comparing, isCompared: boolean): Promise<Tried> {
  const trial = withRelease(ours.trial, last, ours);
  if (isCompared) {
    // Another compiler or a consumer that passed has no finding to call new or shipped.
    const parts = distinct(ours.result.tests.flatMap(({ status, part }) => (status === "failed" && part) || []));
    trial.environment.project = { ...trial.environment.project, onlyParts: parts };
    const taken = CHECKS.map(({ forLast }) => forLast?.(ours.result, readable(ours.trial.release), readable(last)));
    trial.suites.repeat = Object.assign({}, trial.suites.repeat, ...(await Promise.all(taken)));
  }
  // It goes before the projects that are still waiting, which are shorter.
  const observed = await run.services.slots.run(() => runQuietly(trial, "last-release", run), 1);
  return { trial, observed: { ...observed, result: { ...observed.result, id: ours.result.id } } };
}
