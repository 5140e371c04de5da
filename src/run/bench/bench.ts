import path from "node:path";
import { BoundedOutput, clean, shorten } from "../../base/bounded-output.js";
import { PkgtestError } from "../../base/errors.js";
import type { Masker } from "../../base/mask.js";
import { shellCommand } from "../../base/shell-quote.js";
import { formatSize } from "../../base/units.js";
import type { GatewaySession } from "../../gateway/session.js";
import { MANAGERS } from "../../managers/index.js";
import { resolutionOptions } from "../../managers/resolution.js";
import type { Limits } from "../../model/config.js";
import type { SuiteName } from "../../model/names.js";
import type { Project } from "../../model/project.js";
import type { Span } from "../../model/report.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { Command, Sandbox } from "../../sandbox/sandbox.js";
import type { Step, StepResult, Workbench } from "../../suites/suite.js";
import { addDependencies } from "../install/install.js";
import type { Run } from "../open-run.js";
import { rerunCommand } from "../rerun.js";
import { limitNote, timeoutNote } from "./failure-note.js";
import { collectionFolder, type ProjectLogs, writeLog } from "./logs.js";
import { NamedLogs } from "./named-logs.js";

/** Characters of output in the report. The log file has the rest. */
const REPORTED = { passed: 4000, failed: 32_000 };

/** Holds commands for the package's bins, under a layout that has no `node_modules/.bin`. */
export const PNP_BINS = `${SANDBOX_PATHS.managerData}/bins`;

export interface BenchParts {
  project: Project;
  run: Run;
  sandbox: Sandbox;
  session: GatewaySession;
  masker: Masker;
  logs: ProjectLogs;
  timings: Span[];
  limits: Limits;
  env: Record<string, string>;
  path: string[];
}

/** Runs commands in one project's sandbox, and turns each into a result and a log. */
export class Bench implements Workbench {
  readonly parts: BenchParts;
  readonly sandbox: Sandbox;
  /** The suite that the next commands belong to. */
  suite: SuiteName = "install";
  /** False once a timeout or a limit has taken the sandbox with it. */
  isAlive = true;
  readonly #namedLogs: NamedLogs;

  constructor(parts: BenchParts) {
    this.parts = parts;
    this.sandbox = parts.sandbox;
    this.#namedLogs = new NamedLogs(parts.sandbox, parts.limits);
  }

  async run(step: Step, onOutput?: Command["onOutput"]): Promise<StepResult> {
    const { project, run, session, masker, logs, limits } = this.parts;
    const timeoutMs = step.timeoutMs ?? project.entry.timeoutMs;
    const kept = new BoundedOutput(limits.output);
    const startMs = this.now();
    run.emit({ type: "debug", message: `${project.id}: ${this.clean(shellCommand(step.argv))}` });
    const outcome = await this.sandbox.exec({
      ...this.commandOf(step),
      timeoutMs: Number.isFinite(timeoutMs) ? timeoutMs : undefined,
      onOutput(chunk) {
        kept.add(chunk);
        onOutput?.(chunk);
      },
    });
    const durationMs = this.now() - startMs;
    if (step.isTimed) this.parts.timings.push({ name: step.label, startMs, durationMs });
    if (outcome.fatal) this.isAlive = false;

    const { exitCode, timedOut } = outcome;
    const limit = outcome.limit ?? session.takeLimitHit();
    const status = exitCode === 0 && !timedOut && !limit ? "passed" : "failed";
    const timeout = timedOut
      ? timeoutNote(timeoutMs, this.suite === "install" ? "installTimeout" : "timeout")
      : undefined;
    const note = limit ? limitNote(limit, limits) : timeout;
    const text = kept.text(masker, `sandbox.limits.output is ${formatSize(limits.output)}`);
    const ending = `[exit code ${exitCode} after ${durationMs} ms]${note ? ` ${note}` : ""}`;
    const log = await logs.write(
      this.clean(step.label),
      `$ ${this.clean(shellCommand(step.argv))}\n${text}\n${ending}\n`,
    );
    if (this.isAlive) await this.#copyNamedLogs(text, status === "failed", path.basename(log, ".log"));

    // Whatever failed after the registry did is no evidence against the package. Nor is an install that passed: managers
    // drop an optional dependency that they could not fetch.
    const trouble = (status === "failed" || this.suite === "install") && session.trouble();
    if (trouble) throw new PkgtestError(trouble.message, trouble.hint);
    const rerun = status === "failed" ? this.clean(rerunCommand(project, run.options, step.selectedBy)) : undefined;
    const output = shorten(text, REPORTED[status]);
    return { status, startMs, durationMs, output, exitCode, timedOut: timedOut || undefined, limit, note, log, rerun };
  }

  /** A step as the sandbox takes it, in the project's folder and environment. */
  commandOf({ argv, env: own, withResolution }: Omit<Step, "label">): Pick<Command, "argv" | "cwd" | "env" | "path"> {
    const { project, env: shared, path: folders } = this.parts;
    const env = { ...shared, ...own };
    const hooks = withResolution ? resolutionOptions(project) : [];
    const nodeOptions = [...hooks, shared.NODE_OPTIONS, own?.NODE_OPTIONS].filter(Boolean).join(" ");
    if (nodeOptions) env.NODE_OPTIONS = nodeOptions;
    // As under a manager, tests find the project's bins. One called `npm` or `yarn` does not stand in for the real one.
    const bins = this.suite === "install" ? [] : [`${SANDBOX_PATHS.project}/node_modules/.bin`, PNP_BINS];
    return { argv, cwd: SANDBOX_PATHS.project, env, path: [...folders, ...bins] };
  }

  binCommand(bin: string): string[] {
    return (
      MANAGERS[this.parts.project.manager.name].binCommand?.(bin) ?? [
        `${SANDBOX_PATHS.project}/node_modules/.bin/${bin}`,
      ]
    );
  }

  scriptCommand(script: string): string[] {
    return MANAGERS[this.parts.project.manager.name].scriptCommand(script);
  }

  async addDependencies(dependencies: Record<string, string>): Promise<StepResult> {
    const { suite, parts } = this;
    this.suite = "install";
    parts.session.enter("install");
    try {
      return await addDependencies(this, parts.project, dependencies);
    } finally {
      this.suite = suite;
      parts.session.enter("test");
    }
  }

  clean(text: string): string {
    return clean(text, this.parts.masker);
  }

  now(): number {
    return this.parts.run.now();
  }

  /** A failed install's go beside its log. `--collect-log-files-on` may want them too, or those of other commands. */
  async #copyNamedLogs(output: string, failed: boolean, command: string): Promise<void> {
    const { project, run, masker, logs } = this.parts;
    const { suite } = this;
    const folder = collectionFolder(run.options, run.environment, {
      suite,
      failed,
      projectId: project.id,
      runStartedAt: run.startedAt,
    });
    const isFailedInstall = failed && suite === "install";
    if (!folder && !isFailedInstall) return;
    for await (const { name, text, cut } of this.#namedLogs.read(output)) {
      const cleaned =
        clean(text, masker, { end: cut !== undefined }) + (cut ? `\n[the rest is left out: ${cut}]\n` : "");
      if (isFailedInstall) await logs.write(name, cleaned);
      if (folder) await writeLog(path.join(folder, command), name, cleaned);
    }
  }
}
