import fs from "node:fs";
import path from "node:path";
import { type Environment, readEnvironment } from "./base/environment.js";
import { PkgtestError } from "./base/errors.js";
import { EXIT_CODES } from "./model/names.js";
import type { Report } from "./public-types.js";
import type { RunOptions } from "./run/options.js";

/**
 * Tests the package as the `pkgtest` command does, and prints the same.
 * Resolves to whether it passed, and rejects with a PkgtestError where pkgtest could not do its job.
 */
export async function run(options: RunOptions = {}): Promise<boolean> {
  const { ok, exitCode, error, projects } = await runForReport(options);
  const trouble = error ?? projects.find((project) => project.error)?.error;
  if (trouble && exitCode !== EXIT_CODES.failed) throw new PkgtestError(trouble.message, trouble.hint);
  return ok;
}

/** As `run`, but resolves to the whole report, in which pkgtest's own trouble is `error`. */
export async function runForReport(options: RunOptions = {}): Promise<Report> {
  const { reportedRun } = await import("./cli/reported-run.js");
  return (await reportedRun(options, environmentFor(options))) as Report;
}

function environmentFor({ cwd = ".", isCI }: RunOptions): Environment {
  const folder = path.resolve(cwd);
  if (!fs.existsSync(folder)) throw new PkgtestError(`There is no folder ${folder}.`, 'Correct the option "cwd".');
  const environment = readEnvironment(undefined, fs.realpathSync(folder));
  return { ...environment, isCI: isCI ?? environment.isCI };
}
