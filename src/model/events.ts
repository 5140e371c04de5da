import type { Project } from "./project.js";
import type { Finding, ProjectResult, TestResult } from "./report.js";

/** `building` runs a command of the user's, `packing` makes a tarball of the package, and `fetching` builds or downloads what sandboxes need. */
type TaskCode = "building" | "packing" | "fetching";

/** What happens during a run, as it happens. */
export type RunEvent =
  /** Something that the user should know, such as a fallback. */
  | { type: "notice"; message: string }
  /** Shown with `--debug` only. */
  | { type: "debug"; message: string }
  /** Work on the host: packing, a pull, a build. The label identifies it. */
  | { type: "task"; label: string; state: "started" | "progress" | "done" | "failed"; detail?: string; code?: TaskCode }
  | { type: "planned"; projects: Project[] }
  /** What a project is busy with: "starting", "installing", or the name of a suite. */
  | { type: "stage"; projectId: string; stage: string }
  | { type: "test"; projectId: string; test: TestResult }
  /** Once in a run, as soon as a project shows one. The verdict may add to it, or call it shipped. */
  | { type: "first-error"; finding: Finding }
  | { type: "project-done"; result: ProjectResult }
  /** A planned project turned out not to be needed, and will not be in the report. */
  | { type: "project-dropped"; projectId: string };

export type Emit = (event: RunEvent) => void;

/** Runs a piece of the host's work as a task that reporters can show. */
export async function asTask<Result>(
  emit: Emit,
  label: string,
  work: (progress: (detail: string) => void) => Promise<Result>,
  code?: TaskCode,
): Promise<Result> {
  emit({ type: "task", label, state: "started", code });
  try {
    const result = await work((detail) => emit({ type: "task", label, state: "progress", detail }));
    emit({ type: "task", label, state: "done" });
    return result;
  } catch (error) {
    emit({ type: "task", label, state: "failed" });
    throw error;
  }
}
