// The host's side of the probe that uses the package.
import { isRecord } from "../../../base/records.js";
import type { Use, Used } from "../../../model/report.js";
import type { ProjectSandbox, StepResult, SuiteContext } from "../../../model/suite.js";
import { runProbe } from "../run-probe.js";
import { outcomeOf } from "./outcome.js";
import type { UseJob } from "./protocol.js";

/** Each use that hangs or ends the process costs a new one. */
const MOST_PROCESSES = 8;
/** The probe ends a use that hangs, so this is reached only if that fails. */
const TIMEOUT_MS = 600_000;

export interface Ran {
  used: Used[];
  /** Of every process. They come from the sandbox, and may have any shape. */
  records: Record<string, unknown>[];
  /** False if too many uses ended their process. */
  isWhole: boolean;
  /** For a test that stands for them all. */
  result: StepResult;
}

type More = Pick<UseJob, "imports" | "explore">;

export async function runUses(
  label: string,
  uses: Use[],
  more: More,
  sandbox: ProjectSandbox,
  context: SuiteContext,
): Promise<Ran> {
  const job: UseJob = {
    from: 0,
    avoid: [],
    uses: uses.map(({ kind, name, code, entry }) => ({ kind, name, code, entry })),
    ...more,
    loadTimeoutMs: context.project.entry.timeoutMs,
  };
  const startMs = sandbox.now();
  const all: Ran["records"] = [];
  let [isWhole, log]: [boolean, string | undefined] = [false, undefined];
  for (let processes = 0; processes < MOST_PROCESSES && !isWhole; processes++) {
    const { step, records } = await runProbe(sandbox, "use", { label, job, isBatch: true, timeoutMs: TIMEOUT_MS });
    all.push(...records);
    log = step.log;
    isWhole = records.some(({ done }) => done);
    const { started, method } = records.findLast((record) => "started" in record) ?? {};
    const last = Number(started);
    if (!(last >= job.from)) break;
    job.from = last + 1;
    job.avoid.push(...[uses[last]?.name ?? method].filter((name) => typeof name === "string"));
  }
  const endings = new Map(all.filter(({ ending }) => isRecord(ending)).map(({ index, ending }) => [index, ending]));
  const used: Used[] = [];
  for (const [index, use] of uses.entries())
    used.push({ use, outcome: await outcomeOf(endings.get(index), use.code, context.packed, sandbox.clean) });
  return {
    used,
    records: all,
    isWhole,
    result: { status: "passed", startMs, durationMs: sandbox.now() - startMs, output: "", log },
  };
}

/** Each in a process of its own. */
export async function runAlone(
  label: string,
  uses: Use[],
  sandbox: ProjectSandbox,
  context: SuiteContext,
): Promise<Ran[]> {
  const ran: Ran[] = [];
  for (const use of uses) ran.push(await runUses(label, [use], {}, sandbox, context));
  return ran;
}

/** Runs what another trial ran, in the way that it asks for. */
export async function repeatUses(
  label: string,
  uses: Use[],
  sandbox: ProjectSandbox,
  context: SuiteContext,
): Promise<Ran[]> {
  if (uses.length === 0) return [];
  return context.repeat?.isAlone
    ? runAlone(label, uses, sandbox, context)
    : [await runUses(label, uses, {}, sandbox, context)];
}
