import type { Environment } from "../base/environment.js";
import type { Emit } from "../model/events.js";
import type { Report } from "../model/report.js";
import { keepFindings } from "../report/last-findings.js";
import { openReporters, type Reporters } from "../report/open.js";
import type { InternalOptions } from "../run/check-options.js";
import type { IPreserveResourcesFn, RunOptions } from "../run/options.js";
import { PackDestination } from "../run/pack-destination.js";
import { testPackages } from "../run/run.js";

/** A run with its reporters. */
export async function reportedRun(options: InternalOptions, environment: Environment): Promise<Report> {
  const destination = PackDestination.of(options, environment);
  let hasPassed = false;
  try {
    const reporters = await reportersFor(options, environment);
    const iPreserveResources = options.iPreserveResources && oneAtATime(options.iPreserveResources, reporters);
    const onEvent: Emit = (event) => reporters.onEvent?.(event);
    const report = await testPackages({ ...options, iPreserveResources }, environment, onEvent, destination);
    await keepFindings(report, environment.cwd).catch(() => {});
    await reporters.finish(report);
    hasPassed = report.ok;
    return report;
  } finally {
    if (!hasPassed) await destination?.clear();
  }
}

function reportersFor(options: RunOptions, environment: Environment): Promise<Reporters> {
  const { reporters = [], outputFiles = [], debug = false, timings = false } = options;
  return openReporters({
    reporters,
    outputFiles,
    environment,
    stdout: process.stdout,
    stderr: process.stderr,
    debug,
    timings,
  });
}

/** The question may be put on the terminal, which the live display then has to leave alone. */
function oneAtATime(ask: IPreserveResourcesFn, reporters: Reporters): IPreserveResourcesFn {
  let last: Promise<unknown> = Promise.resolve();
  return (project) => {
    const answer = last.then(() => {
      reporters.pause();
      return ask(project).finally(() => reporters.resume());
    });
    last = answer.catch(() => {});
    return answer;
  };
}
