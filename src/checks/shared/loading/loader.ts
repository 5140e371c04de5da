// Loads each entry point as if it came first.
//
// A few get a process each. More share processes, in which the probe forgets every module and restores every global
// between loads. A load that fails there is tried again in a process of its own.
import { PkgtestError } from "../../../base/errors.js";
import type { ObservedError } from "../../../model/report.js";
import type { ProjectSandbox, StepResult } from "../../../model/suite.js";
import { errorFromProbe, plainLines, stackFromProbe } from "../../../observe/errors.js";
import { type Arrow, arrowIn } from "../../../observe/places.js";
import { offersIn, runProbe } from "../run-probe.js";
import type { LoadJob, LoadRequest, Setting } from "./protocol.js";

export interface Loaded {
  result: StepResult;
  /** The process ended before the entry point had loaded, with no error thrown. */
  exited?: boolean;
  /** The error's stack trace, not masked. */
  stack?: string;
}

export interface LoaderOptions extends Setting, Pick<LoadJob, "find"> {
  packageName: string;
  timeoutMs: number;
  /** Told which of the files in `find` are missing. */
  onMissing?(files: string[], result: StepResult): void;
  /** Whether a failure in a shared process need not be confirmed in another. */
  isBelieved?(index: number, error: ObservedError): boolean;
}

const MOST_WITH_A_PROCESS_EACH = 4;
const MOST_IN_A_BATCH = 2000;
/** A process begins no load this long after its first, so a timeout belongs to the load in hand. */
const SLICE_MS = 5000;
/** After this long, dependencies stay loaded: each of 10,000 icons would otherwise load its whole framework again. */
const EXACT_FOR_MS = 60_000;
const KEPT_DEPENDENCIES = "Its dependencies were still loaded from earlier entry points.";

/** Yields the result of each request, in order. */
export async function* runLoads(
  sandbox: ProjectSandbox,
  requests: LoadRequest[],
  options: LoaderOptions,
): AsyncGenerator<Loaded> {
  const { packageName, timeoutMs, dom, first, conditions = [] } = options;
  const beganMs = sandbox.now();
  let { find } = options;

  const probe = async (from: number, count: number) => {
    const loads = requests.slice(from, from + count);
    const isBatch = loads.length > 1;
    const forgetOnly = isBatch && sandbox.now() - beganMs > EXACT_FOR_MS ? packageName : undefined;
    const { step, records } = await runProbe<LoadJob>(sandbox, "load", {
      label: `exports ${loads[0]?.method ?? ""} ${loads[0]?.specifier ?? ""}`.trim(),
      timeoutMs: timeoutMs + (isBatch ? SLICE_MS : 0),
      isBatch,
      observe: (output) => arrowIn(plainLines(output)),
      nodeFlags: [...(isBatch ? ["--expose-internals"] : []), ...conditions.map((name) => `--conditions=${name}`)],
      job: { find, loads, dom, first, forgetOnly, sliceMs: SLICE_MS },
    });
    if (records.length === 0 && !isStuck(step)) throw didNotStart(step);
    const missing = records[0]?.missing;
    if (find && Array.isArray(missing)) {
      options.onMissing?.(missing.map(String), passed(step, 0));
      find = undefined;
    }
    const ended = new Map(records.filter((record) => "ended" in record).map((record) => [record.ended, record]));
    return { step, records, ended, note: forgetOnly && KEPT_DEPENDENCIES };
  };

  const alone = async (index: number): Promise<Loaded> => {
    const { step, records, ended } = await probe(index, 1);
    const outcome = ended.get(0);
    if (outcome && outcome.thrown === undefined)
      return { result: { ...passed(step, outcome.ms), offers: offersIn(outcome) } };
    const thrown = outcome?.thrown ?? records.findLast((record) => "uncaught" in record)?.uncaught;
    const result = { ...step, status: "failed" as const };
    if (thrown === undefined) return { result, exited: !isStuck(step) || undefined };
    const arrow = step.observation as Arrow | undefined;
    const error = errorFromProbe(thrown, arrow, sandbox.clean);
    return { result: { ...result, error }, stack: stackFromProbe(thrown, arrow) };
  };

  if (requests.length === 0) await probe(0, 0);
  /** By the error that a shared process gave, what the same error proved to be in a process of its own. */
  const confirmed = new Map<string, Loaded>();
  let isShared = requests.length > MOST_WITH_A_PROCESS_EACH;
  for (let next = 0; next < requests.length; ) {
    if (!isShared || next === requests.length - 1) {
      const loaded = await alone(next++);
      // Its results went with the sandbox, so the loads went one by one until the one that ends it was found.
      if (loaded.result.endedSandbox) isShared = requests.length > MOST_WITH_A_PROCESS_EACH;
      yield loaded;
      continue;
    }
    const from = next;
    const { step, records, ended, note } = await probe(from, MOST_IN_A_BATCH);
    if (step.endedSandbox) isShared = false;
    for (let outcome = ended.get(0); outcome && next < requests.length; outcome = ended.get(++next - from)) {
      if (outcome.thrown === undefined) {
        yield { result: { ...passed(step, outcome.ms), note, offers: offersIn(outcome) } };
        continue;
      }
      const stack = stackFromProbe(outcome.thrown, undefined);
      const error = errorFromProbe(outcome.thrown, undefined, sandbox.clean);
      // An ES module that does not parse names no file here, so two such errors need not be one.
      const signature = error.place || error.problem?.type.startsWith("missing-") ? JSON.stringify(error) : undefined;
      const shared = { ...passed(step, outcome.ms), status: "failed" as const, output: sandbox.clean(stack), error };
      const known = signature === undefined ? undefined : confirmed.get(signature);
      const loaded = known ?? (options.isBelieved?.(next, error) ? { result: shared } : await alone(next));
      if (signature && loaded.result.status === "failed" && loaded.result !== shared) confirmed.set(signature, loaded);
      yield loaded;
    }
    const wasCutShort = next === from || records.some(({ started }) => started === next - from);
    if (wasCutShort && !step.endedSandbox && next < requests.length) yield await alone(next++);
  }
}

export function isStuck({ timedOut, limit, endedSandbox }: StepResult): boolean {
  return Boolean(timedOut || limit || endedSandbox);
}

function passed({ startMs, log }: StepResult, ms: unknown): StepResult {
  return { status: "passed", startMs, durationMs: Number(ms) || 0, output: "", log };
}

function didNotStart({ output }: StepResult): PkgtestError {
  return new PkgtestError(
    `Node did not start in the project: ${output.trim().slice(-600)}`,
    "Check NODE_OPTIONS in sandbox.env, and any image or manager settings in pkgtest.yaml.",
  );
}
