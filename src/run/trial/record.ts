import { clean } from "../../base/bounded-output.js";
import { Masker } from "../../base/mask.js";
import { sanitiseLine } from "../../base/sanitise.js";
import type { Emit } from "../../model/events.js";
import type { ProjectSpec } from "../../model/project.js";
import type { ProjectResult, TestResult, Trouble } from "../../model/report.js";
import { troubleOf } from "../../model/trouble.js";
import { rerunCommand } from "../rerun.js";
import type { Label } from "./trial.js";

/** A project's result as it grows, with the events that go with each step. */
export class ProjectRecord {
  readonly result: ProjectResult;
  readonly #now: () => number;
  readonly #emit: Emit;
  readonly #isMain: boolean;

  constructor(label: Label, project: ProjectSpec, now: () => number, emit: Emit) {
    const { node, manager, layout, moduleType, installScripts, variant } = project;
    this.#now = now;
    this.#emit = emit;
    this.#isMain = project.isMain === true;
    this.result = {
      id: label.id,
      order: label.order,
      package: label.package,
      node,
      packageManager: manager.name,
      packageManagerVersion: project.managerVersion,
      alias: sanitiseLine(manager.alias),
      layout,
      moduleType,
      installScripts,
      builtIn: (project.entry.checks.length > 0 && !label.downstream) || undefined,
      variant,
      lowestNode: project.nodeRole === "lowest" || undefined,
      downstream: label.downstream,
      scriptsOffProbe: variant === "no-scripts",
      status: "passed",
      startMs: now(),
      durationMs: 0,
      timings: [],
      tests: [],
      network: [],
      audit: { installScripts: [], filesWritten: [], secretAccess: [] },
      rerun: sanitiseLine(rerunCommand(label.rerun)),
    };
  }

  stage(stage: string): void {
    this.#emit({ type: "stage", projectId: this.result.id, stage });
  }

  async timed<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const startMs = this.#now();
    this.stage(name);
    try {
      return await work();
    } finally {
      this.result.timings.push({ name, startMs, durationMs: this.#now() - startMs });
    }
  }

  add({ behaviour = [], ...test }: TestResult): void {
    if (behaviour.length > 0) this.result.behaviour = [...(this.result.behaviour ?? []), ...behaviour];
    this.result.tests.push(test);
    if (test.status === "failed" && !this.result.error) this.result.status = "failed";
    this.#emit({ type: "test", projectId: this.result.id, test });
  }

  /** A failure that it already has still stands. */
  skip(reason: string): void {
    if (this.result.status === "passed") Object.assign(this.result, { status: "skipped", reason });
  }

  stop(reason: string): void {
    this.result.stopped = true;
    this.skip(reason);
  }

  /** Records pkgtest's own error, or a stop once the project's signal has aborted. The first error and the tests stand. */
  threw(error: unknown, signals: { run: AbortSignal; project: AbortSignal }, secrets: string[]): void {
    const trouble = troubleOf(error, (text) => clean(text, new Masker(secrets)));
    if (!signals.project.aborted) Object.assign(this.result, withError(this.result, trouble));
    else this.stop(signals.run.aborted ? "the run was interrupted" : String(signals.project.reason));
  }

  finish(): ProjectResult {
    const { tests, audit } = this.result;
    const needsTree =
      this.#isMain || audit.installScripts.length > 0 || tests.some(({ status }) => status === "failed");
    if (!needsTree) this.result.installed = undefined;
    this.result.durationMs = this.#now() - this.result.startMs;
    return this.result;
  }
}

export function withError(result: ProjectResult, error: Trouble): ProjectResult {
  return { ...result, status: "error", error: result.error ?? error };
}
