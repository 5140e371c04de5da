import type { Project } from "../model/project.js";
import type { ProjectResult } from "../model/report.js";
import { copiedIdOf, isNeedless, VARIANTS } from "../model/variants.js";
import { longestFirst } from "../plan/cost.js";
import type { Run } from "./open-run.js";
import { skipIfPinIsAbsent } from "./pinned-node.js";
import { type Job, runProject } from "./project/run-project.js";
import { openSlots } from "./slots.js";

/** Runs the projects as a pipeline, each from start to removal in one slot. Results come in the plan's order. */
export async function schedule(projects: Project[], run: Run, job: Job): Promise<ProjectResult[]> {
  const memoryLimits = projects.map((project) => run.plan.subjectOf(project).config.sandbox.limits.memory);
  const slots = openSlots(run.services.engine.capacity, { parallel: run.options.parallel, memoryLimits }, run.emit);
  const results: ProjectResult[] = [];
  /** The project that a variant copies may already have shown that there is no need of it. */
  const isShownNeedless = (project: Project): boolean =>
    results.some(
      ({ id, tests, audit }) =>
        id === copiedIdOf(project) && tests[0]?.status === "passed" && isNeedless(project, audit),
    );

  const started = new Map<string, Promise<unknown>>();
  const isUrgent = ({ id }: Project): number => Number(run.options.first?.includes(id) ?? false);
  for (const project of longestFirst(projects).sort((a, b) => isUrgent(b) - isUrgent(a))) {
    const model = project.variant && VARIANTS[project.variant].matters && started.get(copiedIdOf(project) ?? "");
    const take = async (): Promise<void> => {
      const result = await slots.run(async () => {
        if (!job.usesNeedless && isShownNeedless(project)) return undefined;
        const first = await runProject(await skipIfPinIsAbsent(project, run), run, job);
        return job.follow?.(first, project) ?? first;
      });
      const hasNoTests = result?.status === "passed" && result.tests.length === 0;
      const isDropped =
        !result || hasNoTests || (result.status !== "error" && !job.usesNeedless && isNeedless(project, result.audit));
      if (isDropped) return run.emit({ type: "project-dropped", projectId: project.id });
      results.push(result);
      run.emit({ type: "project-done", result: (await job.preview?.(result).catch(() => result)) ?? result });
    };
    started.set(project.id, Promise.resolve(model).then(take));
  }
  await Promise.all(started.values());
  return results.sort((a, b) => a.order - b.order);
}
