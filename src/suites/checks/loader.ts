// Loads many entry points in few processes, without letting one sway the verdict on another.
//
// Up to BATCHES entry points get a process each. More share them: a process is left as soon as a load changes a global
// or leaves work running, and a load that fails in company is tried again alone.
import { PkgtestError } from "../../base/errors.js";
import type { LoadJob } from "../../guest/probes/shared/protocol.js";
import type { StepResult, Workbench } from "../suite.js";
import type { Load } from "./loads.js";
import { runProbe } from "./probe.js";

interface LoadResult {
  load: Load;
  result: StepResult;
  exited?: boolean;
}

export type Loaded =
  | LoadResult
  /** What loading the root has added or changed. */
  | { rootEffects: string[] }
  | { missing: string[]; unresolved: unknown[]; result: StepResult };

const BATCHES = 8;
/** A process begins no load this long after its first, so a timeout belongs to the load in hand. */
const SLICE_MS = 3000;
/** A side effect that comes back this often is in code that the entry points share. */
const MAX_RESTARTS_PER_EFFECT = 3;
const MAX_RESTARTS = 40;
/** After this many failures that held when tried alone, the next are believed. */
const MAX_CONFIRMATIONS = 12;

/** Yields which of the plan's files are missing, then each load's result in order. */
export async function* runLoads(bench: Workbench, loads: Load[], timeoutMs: number): AsyncGenerator<Loaded> {
  const restarts = new Map<string, number>();
  const confirmed = new Map<string, StepResult>();
  let restartCount = 0;
  let next = 0;

  const probe = async (from: number, to: number, checkFiles = false) => {
    const often = [...restarts].filter(([, count]) => count >= MAX_RESTARTS_PER_EFFECT).map(([effect]) => effect);
    const tolerated = restartCount < MAX_RESTARTS ? often.slice(0, 1000) : "all";
    const { step, records } = await runProbe<LoadJob>(bench, "load", {
      label: `exports ${loads[from]?.way ?? ""} ${loads[from]?.subpath ?? ""}`.trim(),
      timeoutMs: timeoutMs + (to - from > 1 ? SLICE_MS : 0),
      job: { checkFiles, from, to, sliceMs: SLICE_MS, tolerated },
    });
    if (records.length === 0 && !step.limit && !step.timedOut) {
      throw new PkgtestError(
        `Node did not start in the project: ${step.output.trim().slice(-600)}`,
        "Check NODE_OPTIONS in sandbox.env, and any image or manager settings in pkgtest.yaml.",
      );
    }
    const ended = new Map(records.filter((record) => "ended" in record).map((record) => [record.ended, record]));
    return { step, records, ended };
  };

  const alone = async (index: number, load: Load): Promise<LoadResult> => {
    const { step, ended } = await probe(index, index + 1);
    const outcome = ended.get(index);
    if (outcome && outcome.error === undefined) return { load, result: passed(step, outcome.ms) };
    const exited = !outcome && !step.timedOut && !step.limit;
    return { load, result: { ...step, status: "failed" }, ...(exited && { exited }) };
  };

  for (const end of batchEnds(loads)) {
    do {
      const from = next;
      const { step, records, ended } = await probe(from, end, from === 0);
      const { missing, unresolved } = records.find((record) => "missing" in record) ?? {};
      if (Array.isArray(missing))
        yield { missing: missing.map(String), unresolved: [unresolved].flat(), result: passed(step, 0) };

      for (const load of loads.slice(from, end)) {
        const index = next;
        const outcome = ended.get(index);
        if (!outcome && index > from && !records.some(({ started }) => started === index)) break;
        next++;
        if (!outcome) {
          const isStuck = step.timedOut || step.limit;
          yield isStuck ? { load, result: { ...step, status: "failed" } } : await alone(index, load);
          // The other way of loading the same file would only wait as long again.
          const twin = loads[next];
          if (isStuck && next < end && twin?.target === load.target) {
            next++;
            yield { load: twin, result: { ...step, status: "failed", durationMs: 0 } };
          }
          break;
        }
        if (outcome.error === undefined) {
          yield { load, result: passed(step, outcome.ms) };
        } else if (end - from === 1) {
          yield { load, result: { ...step, status: "failed" } };
        } else {
          const error = bench.clean(String(outcome.error));
          const signature = error.split("\n    at ", 2).join();
          const known = confirmed.get(signature);
          if (known || confirmed.size >= MAX_CONFIRMATIONS) {
            yield { load, result: known ?? { ...passed(step, outcome.ms), status: "failed", output: error } };
            continue;
          }
          const retried = await alone(index, load);
          if (retried.result.status === "failed") confirmed.set(signature, retried.result);
          yield retried;
        }
      }

      const effects = records.find((record) => "effects" in record)?.effects;
      if (Array.isArray(effects) && effects.length > 0) {
        restartCount++;
        if (loads[next - 1]?.subpath === ".") yield { rootEffects: effects.map(String) };
        for (const effect of effects.map(String)) restarts.set(effect, (restarts.get(effect) ?? 0) + 1);
      }
    } while (next < end);
  }
}

/** Where each batch ends. The ways of one entry point stay together. */
function batchEnds(loads: Load[]): number[] {
  const ends = loads.flatMap(({ subpath }, index) => (loads[index + 1]?.subpath === subpath ? [] : [index + 1]));
  const size = Math.ceil(ends.length / BATCHES);
  return [...new Set([...ends.filter((_, index) => index % size === 0), loads.length])];
}

function passed({ startMs, log, rerun }: StepResult, ms: unknown): StepResult {
  return { status: "passed", startMs, durationMs: Number(ms) || 0, output: "", log, rerun };
}
