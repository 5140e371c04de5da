// Tells a bin that cannot start from one that dislikes its argument, or lacks something that a user gives it, by trying it again.
import { fileOf } from "../../model/package-files.js";
import type { Retry } from "../../model/report.js";
import type { ProjectSandbox, Step, StepResult } from "../../model/suite.js";
import { type BinObservation, readBinOutput } from "../../observe/bin-output.js";
import { watching } from "../shared/watching/watch.js";
import { type Try, triesFor } from "./needs.js";

/** SIGILL, SIGABRT, SIGBUS and SIGSEGV. */
const FATAL_EXITS = [132, 134, 135, 139];
/** Where code ran and stumbled. No input would supply a module that is missing or does not parse. */
const STUMBLES = [undefined, "missing-method", "undefined-value", "missing-global"];

interface Bin {
  name: string;
  command: string[];
  timeoutMs: number;
  ownFiles: string[];
  isWatched?: boolean;
}

export async function startBin(sandbox: ProjectSandbox, bin: Bin): Promise<StepResult> {
  const help = stepOf(bin, { argv: [...bin.command, "--help"] });
  if (!bin.isWatched) return judged(await sandbox.run(help), sandbox, bin);
  const first = await watching(sandbox, "bin", bin.name).run(help);
  // The hook must not be what a bin is blamed for.
  const isDoubtful = !first.timedOut && !first.endedSandbox && !first.limit && hasCrashed(first);
  return { ...(await judged(isDoubtful ? await sandbox.run(help) : first, sandbox, bin)), behaviour: first.behaviour };
}

function stepOf({ name, timeoutMs }: Bin, step: Omit<Try, "need">): Step {
  return { ...step, label: `bin ${name}`, timeoutMs, observe: readBinOutput };
}

async function judged({ timedOut, ...result }: StepResult, sandbox: ProjectSandbox, bin: Bin): Promise<StepResult> {
  const { command, ownFiles } = bin;
  const runStep = (step: Omit<Try, "need">): Promise<StepResult> => sandbox.run(stepOf(bin, step));
  const run = (args: string[]): Promise<StepResult> => runStep({ argv: [...command, ...args] });
  const started = (note?: string): StepResult => ({ ...result, status: "passed", note });
  if (result.limit || (result.endedSandbox && !timedOut)) return result;
  if (timedOut) return started("It started, and was still running when it was stopped.");
  const ended = started(result.exitCode === 0 ? undefined : `It started, and exited with ${result.exitCode}.`);
  if (!hasCrashed(result)) return ended;

  const failed = { ...result, status: "failed" as const };
  if (result.exitCode === 0) failed.note = "It printed this error, and exited with 0.";
  const { error } = result;
  const problem = error?.problem;
  const wanted =
    problem?.type === "missing-file" && problem.by === "fs" && !problem.place.package ? problem.place.file : undefined;
  // Some tools take their argument for a module or a file, and some answer one that they do not know by throwing.
  if (JSON.stringify([error?.message, problem]).includes("help")) {
    const other = await run(["--unknown"]);
    const [before, after] = [error, other.error].map((each) => JSON.stringify([each?.message, each?.problem]));
    if (before !== after && before?.replaceAll("help", "unknown") === after?.replaceAll("help", "unknown"))
      return ended;
  }
  if (!error || (wanted ? ownFiles.includes(fileOf(wanted)) : !STUMBLES.includes(problem?.type))) return failed;

  const isInFolder = wanted && !/^(\/|\.\.)/.test(fileOf(wanted)) && !wanted.startsWith("/");
  const retries: Retry[] = [];
  const crash = { command, error, wanted: isInFolder ? wanted : undefined, run: runStep };
  for await (const { need, ...step } of triesFor(crash, sandbox)) {
    const again = await runStep(step);
    const [before, after] = [error, again.error].map((each) => each?.message.replace(/\d+/g, ""));
    const hasMovedOn = again.error && before !== after && !cannotLoad(again) && again.error.name !== "ReferenceError";
    const confirmed = Boolean(again.timedOut || !hasCrashed(again) || hasMovedOn);
    if (confirmed) {
      const names = need === "variables" ? Object.keys(step.env ?? {}) : undefined;
      const observation = { ...(failed.observation as BinObservation), variables: names };
      return { ...failed, observation, retries: [...retries, { with: need, confirmed }] };
    }
    if (!retries.some((retry) => retry.with === need)) retries.push({ with: need, confirmed });
  }
  return { ...failed, retries };
}

function hasCrashed(result: StepResult): boolean {
  const { exitCode = 0, error } = result;
  const { notStarted, endedIn, printedHelp } = result.observation as BinObservation;
  const isSlip = error?.problem !== undefined && error.place !== undefined && endedIn !== undefined;
  // A launcher may print the error of what it loads, or drop its exit code. One that goes on to its help has coped.
  if (exitCode === 0) return endedIn !== undefined && !printedHelp && (cannotLoad(result) || isSlip);
  if (FATAL_EXITS.includes(exitCode) || endedIn === "uncaught-error" || error?.problem?.type === "refused-node")
    return true;
  if (notStarted && (exitCode === 126 || exitCode === 127)) return true;
  const isRead = error?.problem?.type === "missing-file" && error.problem.by === "fs";
  return (cannotLoad(result) && !isRead) || (!printedHelp && (cannotLoad(result) || endedIn !== undefined));
}

/** Code or data of a package could not be loaded, whether or not the bin caught the error. */
function cannotLoad({ error }: StepResult): boolean {
  const problem = error?.problem;
  if (problem?.type === "missing-file") return problem.by !== "fs" || problem.place.package !== undefined;
  if (problem?.type === "syntax") return error?.place !== undefined;
  return (
    ![...STUMBLES, "missing-in-system", "refused-node"].includes(problem?.type) || error?.code === "ERR_DLOPEN_FAILED"
  );
}
