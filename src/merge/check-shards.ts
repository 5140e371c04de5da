import { PkgtestError } from "../base/errors.js";
import { groupBy } from "../base/lists.js";
import { isOfDiagnosis } from "../diagnose/conclude.js";
import { EXIT_CODES } from "../model/names.js";
import { labelOf, type Trouble } from "../model/report.js";
import { count, some } from "../report/view/words.js";
import type { SavedReport } from "./read-report.js";

const RUN_AGAIN = "Run that shard again, then merge again.";

/** Refuses reports that are not parts of one run. */
export function assertOneRun(saved: SavedReport[]): void {
  // A shard that failed before it had a plan does not know that it is one. `findGap` reports it.
  const planned = saved.filter(({ report }) => report.shard || report.projects.length > 0);
  const whole = planned.find(({ report }) => !report.shard);
  if (whole && saved.length > 1) {
    const hint = "Merge only the reports of runs with --shard. A report that is already merged is a whole run too.";
    throw new PkgtestError(`${whole.file} is the report of a whole run, not of a shard`, hint);
  }

  const [plan, otherPlan] = groupBy(planned, ({ report }) => `${report.shard?.count} ${report.shard?.plan}`);
  if (plan && otherPlan) {
    throw new PkgtestError(
      `${plan[0].file} and ${otherPlan[0].file} are shards of different plans`,
      "Write one plan with `pkgtest list --json`, and run every shard with --plan <file> and the same n in --shard i/n.",
    );
  }

  for (const [first, second] of groupBy(planned, ({ report }) => report.shard?.index)) {
    if (!second) continue;
    const message = `${first.file} and ${second.file} are both shard ${first.report.shard?.index}`;
    throw new PkgtestError(message, "Give each shard's report once.");
  }

  const projects = saved.flatMap(({ file, report }) => report.projects.map(({ id }) => ({ file, id })));
  for (const [first, second] of groupBy(projects, ({ id }) => id)) {
    if (second) throw new PkgtestError(`${first.file} and ${second.file} both hold the project ${first.id}`, RUN_AGAIN);
  }

  const tarballs = saved.flatMap(({ file, report }) => report.packages.map((facts) => ({ file, ...facts })));
  for (const [first, ...rest] of groupBy(tarballs, labelOf)) {
    const [one, another] = groupBy(
      [first, ...rest].filter(({ comparison }) => comparison),
      (each) => `${each.comparedWith?.version} ${each.comparison?.bump}`,
    );
    if (one && another) {
      throw new PkgtestError(
        `${one[0].file} and ${another[0].file} compared ${first.name} with different releases, or for different bumps`,
        "Run every shard with the same --plan, --compare and --release.",
      );
    }
    const other = rest.find(({ integrity }) => integrity !== first.integrity);
    if (!other) continue;
    throw new PkgtestError(
      `${first.file} and ${other.file} tested different tarballs of ${first.name}`,
      "Run all shards on one commit. If the build differs from run to run, pack once and use --package <tarball>.",
    );
  }
}

/** Why these reports do not cover the whole plan. What they do cover is still worth showing. */
export function findGap(saved: SavedReport[]): Trouble | undefined {
  for (const { file, report } of saved) {
    if (report.exitCode === EXIT_CODES.SIGINT || report.exitCode === EXIT_CODES.SIGTERM) {
      return { message: `The run in ${file} was interrupted`, hint: RUN_AGAIN };
    }
    // That no test passed in one shard says nothing of the others.
    if (report.error && !isOfDiagnosis(report.error)) {
      return { message: `The run in ${file} did not finish: ${report.error.message}`, hint: report.error.hint };
    }
    const stopped = report.projects.filter(({ status }) => status === "error").length;
    if (stopped > 0) return { message: `${count(stopped, "project")} in ${file} did not finish`, hint: RUN_AGAIN };
  }

  const shards = saved.flatMap(({ report }) =>
    report.shard ? [{ ...report.shard, held: report.projects.length }] : [],
  );
  const [first] = shards;
  if (!first) return undefined;
  const present = new Set(shards.map(({ index }) => index));
  const missing = Array.from({ length: first.count }, (_, index) => index + 1).filter((index) => !present.has(index));
  if (missing.length > 0) {
    const list = some(missing.map(String), 10);
    return {
      message:
        missing.length > 1
          ? `Shards ${list} of ${first.count} are missing`
          : `Shard ${list} of ${first.count} is missing`,
      hint: "Give every shard's JSON report. Check that each shard's job ran, and kept its report although it failed.",
    };
  }

  const covered = shards.reduce((total, { held, dropped }) => total + held + dropped, 0);
  if (covered === first.projects) return undefined;
  return {
    message: `The reports hold ${covered} projects, and the plan has ${first.projects}`,
    hint: "Run every shard with the same plan and filters.",
  };
}
