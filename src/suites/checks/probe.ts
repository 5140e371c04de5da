// The host's side of a program in src/guest/probes.
import fs from "node:fs/promises";
import { memoize } from "../../base/memoize.js";
import { ownFile } from "../../base/own-files.js";
import { isRecord, recordIn } from "../../base/records.js";
import { MB } from "../../base/units.js";
import { JOB_VARIABLE, type Job } from "../../guest/probes/shared/protocol.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { SandboxFile } from "../../sandbox/sandbox.js";
import type { StepResult, Workbench } from "../suite.js";

type ProbeName = "load" | "types";

/** Inside the project, so that a probe finds packages as the project's own code would. */
const FOLDER = `${SANDBOX_PATHS.project}/.pkgtest`;
const MAX_RESULT_BYTES = 32 * MB;

const sourceOf = memoize(
  (name: ProbeName) => name,
  (name) => fs.readFile(ownFile(`dist/guest/probes/${name}.cjs`)),
);
let runs = 0;

export async function probeFiles(name: ProbeName, plan: object): Promise<SandboxFile[]> {
  return [
    { path: `${FOLDER}/${name}.cjs`, contents: await sourceOf(name) },
    { path: `${FOLDER}/${name}.json`, contents: JSON.stringify(plan) },
  ];
}

/** The records come from the sandbox, so they may have any shape. */
export async function runProbe<Own extends Job = Job>(
  bench: Workbench,
  name: ProbeName,
  { label, timeoutMs, job }: { label: string; timeoutMs: number; job: Omit<Own, keyof Job> },
): Promise<{ step: StepResult; records: Record<string, unknown>[] }> {
  // A new file each time, so that a probe which never started cannot be credited with an earlier one's results.
  const results = `${FOLDER}/${name}-${++runs}.jsonl`;
  const env = { [JOB_VARIABLE]: JSON.stringify({ ...job, plan: `${FOLDER}/${name}.json`, results }) };
  const step = await bench.run({
    label,
    argv: ["node", `${FOLDER}/${name}.cjs`],
    env,
    withResolution: true,
    timeoutMs,
  });
  const written = await bench.sandbox.readFile(results, MAX_RESULT_BYTES).catch((error: unknown) => {
    // A limit or a timeout can take the sandbox with it. That is this step's failure, and not pkgtest's.
    if (!step.limit && !step.timedOut) throw error;
  });
  return { step, records: (written?.toString() ?? "").split("\n").map(recordIn).filter(isRecord) };
}
