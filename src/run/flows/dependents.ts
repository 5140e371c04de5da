// A dependent is blamed on the release only if it passes with the last one, and fails with this one twice.
import { identityOf } from "../../causes/cause.js";
import type { Retry, TestResult } from "../../model/report.js";
import { withError } from "../trial/record.js";
import type { Observations, Trial, Watch } from "../trial/trial.js";
import { type Run, runQuietly } from "./run.js";

/** Adds to each failed test what two more tries have shown. `withLast` makes the trial that has the last release. */
export async function tryDependent(
  trial: Trial,
  withLast: (() => Promise<Trial>) | undefined,
  run: Pick<Run, "runTrial" | "signal">,
  watch: Watch,
): Promise<Observations> {
  const first = await run.runTrial(trial, watch);
  const failed = first.result.tests.filter(({ status }) => status === "failed");
  const withRetries = (retriesOf: (test: TestResult) => Retry[]): Observations["result"] => ({
    ...first.result,
    tests: first.result.tests.map((test) =>
      failed.includes(test) ? { ...test, retries: [...(test.retries ?? []), ...retriesOf(test)] } : test,
    ),
  });
  if (first.notTaken) return { ...first, result: withRetries(() => [{ with: "override", confirmed: true }]) };
  if (failed.length === 0 || first.result.error || first.result.stopped || !withLast) return first;

  const statusIn = ({ result }: Observations, test: TestResult): string | undefined =>
    result.tests.find((other) => identityOf(other) === identityOf(test))?.status;
  const control = await runQuietly(await withLast(), "last-release", run);
  const worked = failed.filter((test) => statusIn(control, test) === "passed");
  const again = worked.length > 0 ? await runQuietly(trial, "again", run) : undefined;
  const result = withRetries((test) => [
    { with: "last-release", confirmed: worked.includes(test) },
    ...(again && worked.includes(test) ? [{ with: "second-try", confirmed: statusIn(again, test) !== "failed" }] : []),
  ]);
  // A try that pkgtest could not finish must not pass for one that clears the release.
  const error = control.result.error ?? again?.result.error;
  return { ...first, result: error ? withError(result, error) : result };
}
