// What each command of scripts/survey does. Each returns its exit code.
import fs from "node:fs";
import PQueue from "p-queue";
import {
  compare,
  expectationFrom,
  problemWith,
  readExpectations,
  whyNoVerdict,
  writeExpectations,
} from "./expectations.mjs";
import { readResult, runPackage, setupId } from "./results.mjs";

export const SEVERITIES = ["error", "warning", "note"];

export async function run(specs, options) {
  const { out, pkgtest, args, jobs, rerun } = options;
  if (!fs.existsSync(pkgtest)) throw new Error(`There is no ${pkgtest}. Run "npm run build" first.`);
  const expectations = readExpectations(options.expectations);
  const judge = (spec) => compare(readResult(out, spec), expectations[spec]);
  const isDue = (spec) =>
    rerun === "all" ||
    !readResult(out, spec) ||
    (rerun === "differing" && ["differs", "no verdict"].includes(judge(spec).outcome));
  const due = specs.filter(isDue);
  const setup = setupId(pkgtest, args);

  const interruption = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => interruption.abort());
  const { signal } = interruption;
  let finished = 0;
  await new PQueue({ concurrency: jobs }).addAll(
    due.map((spec) => async () => {
      if (!signal.aborted) await runPackage(spec, { ...options, setup, signal });
      if (signal.aborted) return;
      const { seconds } = readResult(out, spec);
      console.error(`[${++finished}/${due.length}] ${spec}: ${judge(spec).outcome} (${seconds} s)`);
    }),
  );
  if (signal.aborted) {
    console.error("The survey was interrupted. Run it again to test the packages that have no saved result.");
    return 130;
  }

  const judged = specs.map((spec) => ({ spec, ...judge(spec) }));
  const unexpected = judged.filter(({ outcome }) => outcome !== "as expected");
  for (const { spec, outcome, details } of unexpected) console.log(`${spec}: ${outcome}: ${details}`);
  const older = specs.filter((spec) => readResult(out, spec).setup !== setup).length;
  if (older > 0) {
    console.log(`Results from another build or other arguments: ${older}. "--rerun all" replaces them.`);
  }
  console.log(`${specs.length - unexpected.length} of ${specs.length} as expected. The reports are in ${out}`);
  return unexpected.length > 0 ? 1 : 0;
}

export function findings(specs, { out, severity }) {
  const shown = SEVERITIES.slice(0, SEVERITIES.indexOf(severity) + 1);
  for (const [spec, result] of savedResults(specs, out)) {
    const reason = whyNoVerdict(result);
    if (reason) console.log(`${spec}: no verdict: ${reason}`);
    for (const finding of result.report?.findings ?? []) {
      if (shown.includes(finding.severity))
        console.log(`${spec}: ${finding.severity} ${finding.kind}: ${finding.message}`);
    }
  }
  return 0;
}

export function update(specs, { out, confirmed = {}, expectations: file }) {
  if (Object.keys(confirmed).length > 0 && specs.length !== 1) throw new Error("With --confirmed, name one package.");
  const expectations = readExpectations(file);
  let exitCode = 0;
  for (const [spec, result] of savedResults(specs, out)) {
    const reason = whyNoVerdict(result);
    const expected = reason ? undefined : expectationFrom(result, { ...expectations[spec]?.errors, ...confirmed });
    const problem = reason ? `There is no verdict, as ${reason}` : problemWith(expected);
    if (problem) {
      console.log(`${spec} was not updated. ${problem}`);
      exitCode = 1;
      continue;
    }
    const { outcome, details } = compare(result, expectations[spec]);
    if (outcome !== "as expected") console.log(`${spec} is now: ${details}`);
    expectations[spec] = expected;
  }
  writeExpectations(file, expectations);
  return exitCode;
}

function savedResults(specs, out) {
  const saved = specs.map((spec) => [spec, readResult(out, spec)]).filter(([, result]) => result);
  if (saved.length === 0) throw new Error(`${out} has no result for these packages. Run scripts/survey first.`);
  return saved;
}
