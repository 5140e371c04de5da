import { sanitiseLine } from "../../base/sanitise.js";
import { withoutLogin } from "../../model/git-url.js";
import type { Project } from "../../model/project.js";
import type { ProjectResult, TestResult } from "../../model/report.js";
import { troubleOf } from "../../model/trouble.js";
import type { Run } from "../open-run.js";
import { rerunCommand } from "../rerun.js";
import type { OpenSandbox } from "../sandbox/open.js";

type RecordingRun = Pick<Run, "now" | "emit" | "options">;

/** A project's result as it grows, with the events that go with each step. */
export class ProjectRecord {
  readonly result: ProjectResult;
  /** The checksum of each package's metadata as its sandboxes were told it. Null for one that is not published. */
  readonly metadata = new Map<string, string | null | undefined>();
  readonly #run: RecordingRun;
  readonly #onError: (error: unknown) => void;

  constructor(project: Project, run: RecordingRun, onError: (error: unknown) => void) {
    const { id, order, node, manager, layout, moduleType, installScripts } = project;
    const { downstream } = project.entry;
    this.#run = run;
    this.#onError = onError;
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
      variant: project.variant,
      downstream: downstream && { kind: downstream.kind, name: sanitiseLine(withoutLogin(downstream.name)) },
      scriptsOffProbe: project.variant === "no-scripts",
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

  noteMetadata({ session }: Pick<OpenSandbox, "session">): void {
    for (const [name, checksum] of session.metadata()) this.metadata.set(name, checksum);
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
    if (test.status === "failed" && !this.result.error) this.result.status = "failed";
    this.#run.emit({ type: "test", projectId: this.result.id, test });
  }

  /** A failure that it already has still stands. */
  skip(reason: string): void {
    if (this.result.status === "passed") Object.assign(this.result, { status: "skipped", reason });
  }

  stop(reason: string): void {
    this.result.stopped = true;
    this.skip(reason);
  }

  /** Records an error of pkgtest's own in `work`, and goes on. */
  guarded(work: () => Promise<void>): Promise<void> {
    return work().catch(this.#onError);
  }

  /** The first one stands, and so do the tests so far. */
  internalError(error: unknown, clean: (text: string) => string): void {
    this.result.status = "error";
    this.result.error ??= troubleOf(error, clean);
  }

  finish(): ProjectResult {
    if (!this.result.tests.some(({ status }) => status === "failed")) this.result.installed = undefined;
    this.result.durationMs = this.#run.now() - this.result.startMs;
    return this.result;
  }
}
