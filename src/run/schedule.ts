import type { Project } from "../model/project.js";
import type { ProjectResult } from "../model/report.js";
import { longestFirst } from "../plan/cost.js";
import type { Run } from "./open-run.js";
import { skipIfPinIsAbsent } from "./pinned-node.js";
import { type Job, runProject } from "./project/life.js";
import { openSlots } from "./slots.js";

/** Runs the projects as a pipeline, each from start to removal in one slot. Results come in the plan's order. */
export async function schedule(projects: Project[], run: Run, job: Job): Promise<ProjectResult[]> {
  const memoryLimits = projects.map((project) => run.plan.subjectOf(project).config.sandbox.limits.memory);
  const slots = openSlots(run.services.engine.capacity, { parallel: run.options.parallel, memoryLimits }, run.emit);
  const results: ProjectResult[] = [];
  const hasNoScripts = ({ audit, tests }: ProjectResult): boolean =>
    tests[0]?.status === "passed" && audit.installScripts.length === 0;
  /** The project without install scripts is a copy of one with them, which may already have shown that there are none. */
  const isNeedless = ({ id, onlyIfInstallScripts }: Project): boolean =>
    onlyIfInstallScripts && results.some((result) => id === `${result.id}-no-scripts` && hasNoScripts(result));

  const started = new Map<string, Promise<unknown>>();
  for (const project of longestFirst(projects)) {
    const model = started.get(project.id.replace(/-no-scripts$/, ""));
    const take = async (): Promise<void> => {
      const result = await slots.run(async () =>
        isNeedless(project) ? undefined : runProject(await skipIfPinIsAbsent(project, run), run, job),
      );
      // Without a single install script in the tree, it has shown nothing that the others have not.
      const isDropped =
        !result ||
        (project.onlyIfInstallScripts && result.status !== "error" && result.audit.installScripts.length === 0);
      if (isDropped) return run.emit({ type: "project-dropped", projectId: project.id });
      results.push(result);
      run.emit({ type: "project-done", result: (await job.preview?.(result)) ?? result });
    };
    started.set(project.id, Promise.resolve(model).then(take));
  }
  await Promise.all(started.values());
  return results.sort((a, b) => a.order - b.order);
}
