import type { Project } from "../../model/project.js";

export const FAIL_FAST = "--fail-fast stopped the run";

/** Stops the projects of a run before their time. */
export class Stopper {
  /** Why they were stopped, if they were. */
  reason?: string;
  readonly #controllers = new Map<string, AbortController>();
  readonly #run: AbortSignal;

  constructor(projects: Project[], run: AbortSignal) {
    for (const { id } of projects) this.#controllers.set(id, new AbortController());
    this.#run = run;
  }

  signalOf({ id }: Project): AbortSignal {
    return AbortSignal.any([this.#run, this.#controllers.get(id)?.signal ?? this.#run]);
  }

  /** The project that is spared ends in good order, so that it can still be kept. */
  stop(reason: string, spared?: string): void {
    if (this.reason) return;
    this.reason = reason;
    for (const [id, controller] of this.#controllers) if (id !== spared) controller.abort(reason);
  }
}
