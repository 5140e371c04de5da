// A dependent is blamed on the release only if it passes with the last one, and fails with this one twice.
import { messageOf } from "../../base/errors.js";
import { identityOf } from "../../causes/cause.js";
import { type Difference, SUITE_OF, usesToRepeat } from "../../checks/shared/uses/differences.js";
import type { Retry, TestResult } from "../../model/report.js";
import { withError } from "../trial/record.js";
import type { Observations, Trial, Watch } from "../trial/trial.js";
import { confirmedDifferences } from "./differences.js";
import { type Run, runQuietly } from "./run.js";

/** Adds to each failed test what two more tries have shown. `withLast` makes the trial that has the last release. */
export async function tryDependent(
  trial: Trial,
  withLast: (() => Promise<Trial>) | undefined,
  run: Pick<Run, "runTrial" | "signal">,
  watch: Watch,
): Promise<Observations> {
  const first = await run.runTrial(trial, watch);
  // Its calls and examples count only where they differ, since their own faults are not the release's.
  const isOfUses = ({ suite }: TestResult): boolean => Object.values<string>(SUITE_OF).includes(suite);
  const tests = first.result.tests.filter((test) => test.status !== "failed" || !isOfUses(test));
  const failed = tests.filter(({ status }) => status === "failed");
  const withRetries = (retriesOf: (test: TestResult) => Retry[]): Observations["result"] => ({
    ...first.result,
    tests: tests.map((test) =>
      failed.includes(test) ? { ...test, retries: [...(test.retries ?? []), ...retriesOf(test)] } : test,
    ),
  });
  if (first.notTaken) return { ...first, result: withRetries(() => [{ with: "override", confirmed: true }]) };
  const uses = usesToRepeat(first.result.tests, true);
  if (failed.length + uses.length === 0 || first.result.error || first.result.stopped || !withLast)
    return { ...first, result: withRetries(() => []) };

  const statusIn = ({ result }: Observations, test: TestResult): string | undefined =>
    result.tests.find((other) => identityOf(other) === identityOf(test))?.status;
  const ofLast = await withLast().then((made) => ({ ...made, suites: { ...made.suites, repeat: { uses } } }));
  const control = await runQuietly(ofLast, "last-release", run);
  const worked = failed.filter((test) => statusIn(control, test) === "passed");
  const again = worked.length > 0 ? await runQuietly(trial, "again", run) : undefined;
  const result = withRetries((test) => [
    { with: "last-release", confirmed: worked.includes(test) },
    ...(again && worked.includes(test) ? [{ with: "second-try", confirmed: statusIn(again, test) !== "failed" }] : []),
  ]);
  // A try that pkgtest could not finish must not pass for one that clears the release.
  let error = control.result.error ?? again?.result.error;
  const differences = await confirmedDifferences(
    { trial, observed: first },
    { trial: ofLast, observed: control },
    (each, prefix) => runQuietly(each, prefix, run),
  ).catch((thrown: unknown) => {
    error ??= { message: messageOf(thrown), hint: "Run again." };
    return [];
  });
  const broken = differences.filter(({ after }) => after.ended === "threw");
  result.tests.push(...broken.map((each) => asFailedTest(each, result)));
  return { ...first, result: error ? withError(result, error) : result };
}

function asFailedTest({ use, after }: Difference, { startMs, rerun }: Observations["result"]): TestResult {
  return {
    suite: SUITE_OF[use.kind],
    name: use.kind === "call" ? `a call of ${use.name}` : `the README's example ${use.name}`,
    status: "failed",
    startMs,
    durationMs: 0,
    output: after.trace ?? "",
    error: after.error,
    observation: { example: use.example },
    retries: [
      { with: "last-release", confirmed: true },
      { with: "second-try", confirmed: false },
    ],
    rerun,
  };
}
