// What ends otherwise with the release than with the last one is tried again with both, each use in a process of its own.
import { PkgtestError } from "../../base/errors.js";
import { type Difference, differencesOf, mostTelling, SUITE_OF } from "../../checks/shared/uses/differences.js";
import type { Observations, Trial } from "../trial/trial.js";

export interface Tried {
  trial: Trial;
  observed: Observations;
}

/** An earlier call may have changed what a later one does, and then the later one is no proof by itself. */
export async function confirmedDifferences(
  ours: Tried,
  last: Tried,
  runAgain: (trial: Trial, prefix: string) => Promise<Observations>,
): Promise<Difference[]> {
  const { chosen, untold } = mostTelling(differencesOf(ours.observed.result.tests, last.observed.result.tests));
  if (chosen.length === 0) return [];
  const repeat = { uses: chosen.map(({ use }) => ({ ...use, isTest: undefined })), isAlone: true };
  const alone = async ({ trial, observed }: Tried, prefix: string): Promise<Observations["result"]["tests"]> => {
    const { environment, suites } = trial;
    const entry = { ...environment.project.entry, checks: Object.values(SUITE_OF) };
    const attempt = observed.attempt ?? environment.attempt;
    const { result } = await runAgain(
      {
        ...trial,
        environment: { ...environment, attempt, project: { ...environment.project, entry } },
        suites: { ...suites, lastRelease: undefined, repeat },
      },
      prefix,
    );
    if (!result.error && (result.stopped || result.tests[0]?.status === "passed")) return result.tests;
    throw new PkgtestError(
      `The calls that differ from the last release's could not be tried again. ${result.error?.message ?? `The install failed, and its log is ${result.tests[0]?.log}.`}`,
      result.error?.hint ?? "Run again.",
    );
  };
  const [now, before] = await Promise.all([alone(ours, "alone"), alone(last, "last-release-alone")]);
  // A value that follows the machine, such as its load, is steady within one process and not from one to the next.
  const isRepeated = ({ type, use, before, after }: Difference): boolean =>
    type !== "value" ||
    chosen.some(
      (first) =>
        first.use.example === use.example && first.before.value === before.value && first.after.value === after.value,
    );
  const confirmed = differencesOf(now, before).filter(isRepeated);
  return confirmed.map((each, index) => (index === 0 && untold > 0 ? { ...each, untold } : each));
}
