import { existsSync } from "node:fs";
import path from "node:path";
import { isDynamicPattern } from "tinyglobby";
import { PkgtestError } from "../base/errors.js";
import { glob } from "../base/glob.js";
import { forwardSlashes } from "../base/slashes.js";
import type { Report } from "../model/report.js";
import { chooseDestinations } from "../report/destinations.js";
import { keepFindings } from "../report/last-findings.js";
import { openReporters, type ReporterOptions } from "../report/open.js";
import { failedMerge, mergeReports } from "./merge-reports.js";
import { readReport, type SavedReport } from "./read-report.js";

/** Merges saved reports, and hands the result to the reporters. */
export async function mergeFiles(patterns: string[], options: ReporterOptions): Promise<Report> {
  const { cwd } = options.environment;
  const files = (await Promise.all(patterns.map((pattern) => expand(pattern, cwd)))).flat();
  const outputs = chooseDestinations(options.reporters, options.outputFiles, cwd).map(({ file }) => file);
  const overwritten = files.find((file) => outputs.includes(path.resolve(cwd, file)));
  if (overwritten) {
    const hint = "Write the merged report to a file that is not among the shards' reports.";
    throw new PkgtestError(`${overwritten} is both a report to merge and an output file`, hint);
  }
  const reporters = await openReporters(options);
  const report = await readAll(files, cwd)
    .then(mergeReports)
    .catch((error: unknown) => {
      if (!(error instanceof PkgtestError)) throw error;
      return failedMerge({ message: error.message, hint: error.hint });
    });
  await keepFindings(report, cwd).catch(() => {});
  await reporters.finish(report);
  return report;
}

/** Windows' shells expand no globs. */
async function expand(pattern: string, cwd: string): Promise<string[]> {
  if (existsSync(path.resolve(cwd, pattern)) || !isDynamicPattern(pattern)) return [pattern];
  const matches = await glob(forwardSlashes(pattern), { cwd, expandDirectories: false });
  return matches.length > 0 ? matches.sort() : [pattern];
}

/** One at a time, so that the first bad file is the one reported. */
async function readAll(files: string[], cwd: string): Promise<SavedReport[]> {
  const saved: SavedReport[] = [];
  for (const file of files) saved.push(await readReport(file, cwd));
  return saved;
}
