// The host's side of a probe that is given a job, and appends its results to a file, where no output drowns them.
import { isRecord, recordIn } from "../../base/records.js";
import { MB } from "../../base/units.js";
import { offers } from "../../model/observation-schema.js";
import type { Offers } from "../../model/report.js";
import { JOB_VARIABLE, SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { ProjectSandbox, Step, StepResult } from "../../model/suite.js";
import { probePath } from "../../runners/probe-file.js";

const MAX_RESULT_BYTES = 32 * MB;
/** Linux takes no longer value for a variable than 128 KB. */
const LONGEST_VARIABLE = 16_000;

/** Outside the project, which an isolated suite cannot write to. */
const RESULTS = `${SANDBOX_PATHS.managerData}/results`;

let runs = 0;

export function offersIn(record: Record<string, unknown>): Offers | undefined {
  return offers.safeParse(record.offers).data;
}

/** The records come from the sandbox, so they may have any shape. */
export async function runProbe<Job>(
  sandbox: ProjectSandbox,
  name: string,
  { job, nodeFlags = [], ...step }: { job: Job; nodeFlags?: string[] } & Omit<Step, "argv" | "env">,
): Promise<{ step: StepResult; records: Record<string, unknown>[] }> {
  // A new file each time, so that a probe which never started cannot be credited with an earlier one's results.
  const results = `${RESULTS}/${name}-${++runs}.jsonl`;
  let request = JSON.stringify({ results, job });
  if (request.length > LONGEST_VARIABLE) {
    await sandbox.writeFiles([{ path: `${results}.job`, contents: JSON.stringify(job) }]);
    request = JSON.stringify({ results, jobFile: `${results}.job` });
  }
  const argv = ["node", ...nodeFlags, probePath(name)];
  const result = await sandbox.run({ ...step, argv, env: { [JOB_VARIABLE]: request }, withResolution: true });
  const written = result.endedSandbox ? undefined : await sandbox.readFile(results, MAX_RESULT_BYTES);
  return { step: result, records: (written?.toString() ?? "").split("\n").map(recordIn).filter(isRecord) };
}
