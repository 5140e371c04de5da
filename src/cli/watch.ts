// Runs again whenever a file changes that is packed, or that the package's repository holds.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PkgtestError } from "../base/errors.js";
import { distinct } from "../base/lists.js";
import { packageFolderOf } from "../config/paths.js";
import { findWorkspace } from "../config/workspace.js";
import type { Report } from "../model/report.js";
import { repositoryFiles } from "../prepare/repository-files.js";
import type { RunOptions } from "../run/options.js";
import type { CliContext } from "./context.js";
import { reportedRun } from "./reported-run.js";
import { tell } from "./tell.js";

/** Files are polled, which works alike on every system and with every editor's way of saving. */
const EVERY_MS = 300;

/** Gives the exit code of the run that Ctrl-C ended, or else of the last one. */
export async function watch(options: RunOptions, context: CliContext): Promise<number> {
  const { environment, signal } = context;
  const folder = options.package ? path.resolve(environment.cwd, options.package) : packageFolderOf(environment.cwd);
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new PkgtestError("--watch needs a folder to watch.", "Run it in the package's folder, without --package.");
  let first: string[] = [];
  for (;;) {
    const report = await reportedRun({ ...options, first }, environment);
    if (signal.aborted) return report.exitCode;
    first = report.projects.filter(({ status }) => status === "failed").map(({ id }) => id);
    const files = await watchedFiles(folder, report, context);
    tell("Waiting for a change. Press Ctrl-C to stop.");
    const changed = await nextChange(files, report, signal);
    if (!changed) return report.exitCode;
    tell(`${path.relative(environment.cwd, changed) || "A file"} has changed.`);
  }
}

/** With their folders, whose times show a new file. */
async function watchedFiles(folder: string, { packages }: Report, context: CliContext): Promise<string[]> {
  const workspace = await findWorkspace(folder).catch(() => undefined);
  const root = workspace?.root ?? folder;
  const packed = packages.flatMap(({ name, files }) => {
    const own = workspace?.packages.find(({ manifest }) => manifest.name === name)?.folder ?? folder;
    return files.map((file) => path.join(own, file));
  });
  const files = [...packed, ...(await repositoryFiles(root, context)).map((file) => path.join(root, file.path))];
  return distinct([...files, ...files.map((file) => path.dirname(file))]);
}

/** A file that was saved while the tests ran counts too. What the build and the reporters wrote does not. */
async function nextChange(files: string[], report: Report, signal: AbortSignal): Promise<string | undefined> {
  const statOf = (file: string): fs.Stats | undefined => fs.statSync(file, { throwIfNoEntry: false });
  const startedMs = Date.parse(report.startedAt);
  const packing = report.timings.filter(({ code }) => code === "packing");
  const packedMs = startedMs + Math.max(0, ...packing.map(({ startMs, durationMs }) => startMs + durationMs));
  const before = files.map(statOf);
  let changed = files.find((_, index) => {
    const stat = before[index];
    return stat?.isFile() && stat.mtimeMs > packedMs && stat.mtimeMs < startedMs + report.durationMs;
  });
  while (!signal.aborted) {
    // After a change, this also lets an editor or a build finish writing.
    await sleep(EVERY_MS);
    if (changed) return changed;
    changed = files.find((file, index) => statOf(file)?.mtimeMs !== before[index]?.mtimeMs);
  }
  return undefined;
}
