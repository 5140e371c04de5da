// The projects of the plan, each from start to removal in one slot.

import type { PackedPackage } from "../../model/package.js";
import type { Project } from "../../model/project.js";
import type { ProjectResult } from "../../model/report.js";
import { copiedIdOf, isNeedless, VARIANTS } from "../../model/variants.js";
import { longestFirst } from "../../plan/cost.js";
import type { Observations, Trial, Watch } from "../trial/trial.js";
import { tryDependent } from "./dependents.js";
import { tryOwnTests } from "./own-tests.js";
import { testProject } from "./project.js";
import type { Run, Tested } from "./run.js";

export interface Progress {
  watchOf(project: Project): Watch;
  /** Undefined where the project's package has none. */
  lastReleaseOf(project: Project): Promise<PackedPackage | undefined>;
  /** Told of each project whose package has a last release, as soon as it has ended. */
  onTested(tested: Tested, last: PackedPackage): void;
  /** The result to show while the run goes on. */
  preview(result: ProjectResult): Promise<ProjectResult>;
}

/** In the plan's order, without the variants that had nothing to show. */
export async function testProjects(
  run: Run,
  { watchOf, lastReleaseOf, onTested, preview }: Progress,
): Promise<Tested[]> {
  const started = new Map<string, Promise<Tested | undefined>>();

  async function take(project: Project, priority: number): Promise<Tested | undefined> {
    // The project that a variant copies may show that there is no need of it.
    if (project.variant && VARIANTS[project.variant].matters) {
      const copied = (await started.get(copiedIdOf(project) ?? ""))?.result;
      if (copied?.tests[0]?.status === "passed" && isNeedless(project, copied.audit)) return undefined;
    }
    // Outside a slot, since finding the last release may itself take one. All wait, so that they keep their order.
    const last = await lastReleaseOf(project);
    const watch = watchOf(project);
    const observe = (trial: Trial): Promise<Observations> => {
      const { kind } = project.entry.downstream ?? {};
      if (kind === "dependent") return tryDependent(trial, last && (() => run.trialFor(project, last)), run, watch);
      if (kind === "own-tests") return tryOwnTests(trial, project, last, run, watch);
      const lastRelease = project.isMain && !project.variant ? last : undefined;
      return run.runTrial({ ...trial, suites: { ...trial.suites, lastRelease } }, watch);
    };
    const tested = await run.services.slots.run(() => testProject(project, run, watch, observe), priority);
    if (last) onTested(tested, last);
    const { status, tests, audit } = tested.result;
    const hasNothingToShow =
      (status === "passed" && tests.length === 0) || (status !== "error" && isNeedless(project, audit));
    return hasNothingToShow ? undefined : tested;
  }

  async function takeAndTell(project: Project, priority: number): Promise<Tested | undefined> {
    const tested = await take(project, priority);
    if (!tested) run.emit({ type: "project-dropped", projectId: project.id });
    else run.emit({ type: "project-done", result: await preview(tested.result).catch(() => tested.result) });
    return tested;
  }

  const isUrgent = ({ id }: Project): number => Number(run.options.first?.includes(id) ?? false);
  const inOrder = longestFirst(run.plan.projects).sort((a, b) => isUrgent(b) - isUrgent(a));
  for (const [place, project] of inOrder.entries()) started.set(project.id, takeAndTell(project, -place));
  const all = await Promise.all(started.values());
  return all.filter((tested) => tested !== undefined).sort((a, b) => a.result.order - b.result.order);
}
