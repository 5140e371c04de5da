import { EXIT_CODES } from "../model/names.js";
import type { RunOptions } from "../run/options.js";
import type { CliContext } from "./context.js";
import { reportedRun } from "./reported-run.js";

/**
 * Only a manager knows what it will ask for, so this installs every project. It runs the `types` suite too, which
 * installs its own tools.
 */
export async function syncRun(options: RunOptions, { environment }: CliContext): Promise<number> {
  const report = await reportedRun({ ...options, installOnly: true, isSync: true }, environment);
  // A package that fails has still been fetched: the offline run will report it.
  const isWhole = !report.error && report.projects.every(({ status }) => status !== "error");
  if (!isWhole) return report.exitCode === EXIT_CODES.failed ? EXIT_CODES.trouble : report.exitCode;
  process.stderr.write('Fetched all that this run needs: it now works with "--offline".\n');
  return EXIT_CODES.passed;
}
