import { sanitiseLine } from "../../base/sanitise.js";
import type { Project } from "../../model/project.js";
import type { ProjectResult, TestResult } from "../../model/report.js";
import { troubleOf } from "../../model/trouble.js";
import type { Run } from "../open-run.js";
import { rerunCommand } from "../rerun.js";

/** A project's result as it grows, with the events that go with each step. */
export class ProjectRecord {
  readonly result: ProjectResult;
  readonly #run: Run;

  constructor(project: Project, run: Run) {
    const { id, order, node, manager, layout, moduleType, installScripts } = project;
    this.#run = run;
    this.result = {
      id,
      order,
      package: project.packageName,
      node,
      packageManager: manager.name,
      packageManagerVersion: project.managerVersion,
      alias: sanitiseLine(manager.alias),
      layout,
      moduleType,
      installScripts,
      builtIn: project.entry.checks.length > 0 || undefined,
      scriptsOffProbe: project.onlyIfInstallScripts,
      status: "passed",
      startMs: run.now(),
      durationMs: 0,
      timings: [],
      tests: [],
      network: [],
      audit: { installScripts: [], filesWritten: [], secretAccess: [] },
      rerun: sanitiseLine(rerunCommand(project, run.options)),
    };
  }

  stage(stage: string): void {
    this.#run.emit({ type: "stage", projectId: this.result.id, stage });
  }

  async timed<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const startMs = this.#run.now();
    this.stage(name);
    try {
      return await work();
    } finally {
      this.result.timings.push({ name, startMs, durationMs: this.#run.now() - startMs });
    }
  }

  add(test: TestResult): void {
    this.result.tests.push(test);
    if (test.status === "failed") this.result.status = "failed";
    this.#run.emit({ type: "test", projectId: this.result.id, test });
  }

  /** A failure that it already has still stands. */
  skip(reason: string): void {
    if (this.result.status !== "failed") Object.assign(this.result, { status: "skipped", reason });
  }

  stop(reason: string): void {
    this.result.stopped = true;
    this.skip(reason);
  }

  trouble(error: unknown, clean: (text: string) => string): void {
    Object.assign(this.result, { status: "error", error: troubleOf(error, clean) });
  }

  finish(): ProjectResult {
    this.result.durationMs = this.#run.now() - this.result.startMs;
    return this.result;
  }
}
