import path from "node:path";
import { BoundedOutput, clean, shorten } from "../../base/bounded-output.js";
import { PkgtestError } from "../../base/errors.js";
import { distinct } from "../../base/lists.js";
import { Masker } from "../../base/mask.js";
import { shellCommand } from "../../base/shell-quote.js";
import { formatSize } from "../../base/units.js";
import type { GatewaySession } from "../../gateway/session.js";
import { MANAGERS } from "../../managers/index.js";
import { resolutionOptions } from "../../managers/resolution.js";
import type { Limits } from "../../model/config.js";
import type { Emit } from "../../model/events.js";
import type { ProjectSpec } from "../../model/project.js";
import type { Span } from "../../model/report.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { Step, StepResult } from "../../model/suite.js";
import { errorInOutput } from "../../observe/errors.js";
import { EngineMemoryError } from "../../sandbox/engine-memory.js";
import { isLost } from "../../sandbox/lost.js";
import type { Command, Outcome, Sandbox } from "../../sandbox/sandbox.js";
import { actionsIn } from "../audit/processes.js";
import { rerunCommand } from "../rerun.js";
import { limitNote, timeoutNote } from "./failure-note.js";
import { type ProjectLogs, writeLog } from "./logs.js";
import { NamedLogs } from "./named-logs.js";

/** Characters of output in the report. The log file has the rest. */
const REPORTED = { passed: 4000, failed: 32_000 };

/** Holds commands for the package's bins, under a layout that has no `node_modules/.bin`. */
export const PNP_BINS = `${SANDBOX_PATHS.managerData}/bins`;

const KILLED = 137;
const NO_MASK = new Masker([]);

interface Setting {
  project: ProjectSpec;
  emit: Emit;
  now(): number;
  /** The arguments that select the project. */
  rerun: string[];
  sandbox: Sandbox;
  session: Pick<GatewaySession, "takeLimitHit" | "trouble">;
  masker: Masker;
  logs: ProjectLogs;
  timings: Span[];
  limits: Limits;
  env: Record<string, string>;
  path: string[];
}

/** The sandbox stopped working under a step, with no timeout or limit to explain it. */
export class SandboxDied extends PkgtestError {
  /** The step's result, should it prove to be the cause. */
  readonly result: StepResult;

  constructor({ message, hint }: PkgtestError, result: StepResult) {
    super(message, hint);
    this.result = result;
  }
}

/** Runs commands in one sandbox, and turns each into a result and a log. */
export class StepRunner {
  /** False once a step has taken the sandbox with it. */
  isAlive = true;
  readonly #setting: Setting;
  readonly #namedLogs: NamedLogs;

  constructor(setting: Setting) {
    this.#setting = setting;
    this.#namedLogs = new NamedLogs(setting.sandbox, setting.limits);
  }

  async run(suite: string, step: Step, onOutput?: Command["onOutput"]): Promise<StepResult> {
    const { project, emit, rerun, sandbox, session, masker, logs, limits, timings } = this.#setting;
    const timeoutMs = step.timeoutMs ?? project.entry.timeoutMs;
    const kept = new BoundedOutput(limits.output);
    const startMs = this.now();
    emit({ type: "debug", message: `${logs.id}: ${this.clean(shellCommand(step.argv))}` });
    let death: PkgtestError | undefined;
    const outcome = await sandbox
      .exec({
        ...this.commandOf(suite, step),
        timeoutMs: Number.isFinite(timeoutMs) ? timeoutMs : undefined,
        watch: step.watch && (step.watch === "install" ? "left" : "all"),
        onOutput(chunk) {
          kept.add(chunk);
          onOutput?.(chunk);
        },
      })
      .catch((error: unknown): Outcome => {
        if (!(error instanceof PkgtestError) || error instanceof EngineMemoryError || isLost(error)) throw error;
        death = error;
        return { exitCode: KILLED, timedOut: false, fatal: true };
      });
    const durationMs = this.now() - startMs;
    if (step.isPreparation) timings.push({ name: step.label, startMs, durationMs });
    if (outcome.fatal) this.isAlive = false;

    const { exitCode, timedOut } = outcome;
    const limit = outcome.limit ?? session.takeLimitHit();
    const status = exitCode === 0 && !timedOut && !limit ? "passed" : "failed";
    const timeout = timedOut ? timeoutNote(timeoutMs, suite === "install" ? "installTimeout" : "timeout") : undefined;
    const note = limit ? limitNote(limit, limits) : (timeout ?? death?.message);
    const why = `sandbox.limits.output is ${formatSize(limits.output)}`;
    const text = kept.text(masker, why);
    const ending = `[exit code ${exitCode} after ${durationMs} ms]${note ? ` ${this.clean(note)}` : ""}`;
    const log = await logs.write(
      this.clean(step.label),
      `$ ${this.clean(shellCommand(step.argv))}\n${text}\n${ending}\n`,
    );
    if (this.isAlive) await this.#copyNamedLogs(suite, text, status === "failed", path.basename(log, ".log"));

    // Whatever failed after the registry did is no evidence against the package. Nor is an install that passed: managers
    // drop an optional dependency that they could not fetch.
    const trouble = (status === "failed" || suite === "install") && session.trouble(status);
    if (trouble) throw new PkgtestError(trouble.message, trouble.hint);
    const unmasked = status === "failed" || step.observe ? shorten(kept.text(NO_MASK, why), REPORTED.failed) : "";
    const result: StepResult = {
      status,
      startMs,
      durationMs,
      output: shorten(text, REPORTED[status]),
      observation: step.observe?.(unmasked),
      error: errorInOutput(unmasked, this.clean),
      exitCode,
      timedOut: timedOut || undefined,
      limit,
      endedSandbox: outcome.fatal,
      runningScripts: outcome.scripts,
      behaviour: step.watch && outcome.seen && actionsIn(outcome.seen, step.watch, this.clean),
      note,
      log,
      // A file name comes first, since after a flag it would be read as one more of its values.
      rerun: status === "failed" ? this.clean(rerunCommand([...(step.selectedBy ?? []), ...rerun])) : undefined,
    };
    if (death) throw new SandboxDied(death, result);
    return result;
  }

  /** A step as the sandbox takes it, in the project's folder and environment. */
  commandOf(suite: string, step: Omit<Step, "label">): Pick<Command, "argv" | "cwd" | "env" | "path"> {
    const { argv, cwd = SANDBOX_PATHS.project, env: own, withResolution } = step;
    const { project, env: shared, path: folders } = this.#setting;
    const env = { ...shared, ...own };
    const hooks = withResolution
      ? resolutionOptions(project, withResolution === true ? undefined : withResolution)
      : [];
    const nodeOptions = [...hooks, shared.NODE_OPTIONS, own?.NODE_OPTIONS].filter(Boolean).join(" ");
    if (nodeOptions) env.NODE_OPTIONS = nodeOptions;
    // As under a manager, tests find the project's bins. One called `npm` or `yarn` does not stand in for the real one.
    const near = distinct([cwd.startsWith(SANDBOX_PATHS.project) ? cwd : SANDBOX_PATHS.project, SANDBOX_PATHS.project]);
    const bins = suite === "install" ? [] : [...near.map((folder) => `${folder}/node_modules/.bin`), PNP_BINS];
    return { argv, cwd, env, path: [...folders, ...bins] };
  }

  readonly binCommand = (bin: string): string[] =>
    MANAGERS[this.#setting.project.manager.name].binCommand?.(bin) ?? [
      `${SANDBOX_PATHS.project}/node_modules/.bin/${bin}`,
    ];

  readonly scriptCommand = (script: string): string[] =>
    MANAGERS[this.#setting.project.manager.name].scriptCommand(script);

  readonly clean = (text: string): string => clean(text, this.#setting.masker);

  readonly now = (): number => this.#setting.now();

  /** A failed install's go beside its log. `--collect-log-files-on` may want them too, or those of other commands. */
  async #copyNamedLogs(suite: string, output: string, failed: boolean, command: string): Promise<void> {
    const { masker, logs } = this.#setting;
    const folder = logs.collectionFolder(suite, failed);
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
