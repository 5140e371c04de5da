import type { ZodType } from "zod";
import type { Cause, Failure, ReviewedCause } from "../causes/cause.js";
import type { PackageFacts, ProjectResult, TestResult } from "../model/report.js";
import type { ReadablePackage, Suite } from "../model/suite.js";

/** One built-in check. Only `name` and `kinds` are needed: it does as much as it has members for. */
export interface Check<Name extends string = string, Kind extends string = string, SuiteName extends string = string>
  extends Partial<Omit<Suite, "name">> {
  name: Name;
  /** The kinds of finding that only it gives, with their titles. Each has a page in docs/findings. */
  kinds: Record<Kind, string>;
  /** The name that selects its tests in `checks.suites` and `--test-type`. Checks may share one. */
  suite?: SuiteName;
  /** Lower ones run first, from 0 by default. Below 0, its findings are also listed first. */
  order?: number;
  /** Its results depend on how dependencies are laid out, and not on Node or the manager. */
  oncePerLayout?: boolean;
  /** The shapes of what it adds to a report, against which a saved one is checked. */
  shapes?: { observation?: ZodType; inspection?: ZodType };
  /** Reads the tarball on the host, once in a run. `inspectionOf` gives the result to `explain` and `review`. */
  inspect?(packed: ReadablePackage): Promise<unknown>;
  /** Why one of its tests failed. It is pure. `causesOf` explains another test of the same project. */
  explain?(failure: Failure, causesOf: (test: TestResult) => Cause[]): Cause[];
  /** What is wrong that no failed test shows. It is pure. */
  review?(facts: PackageFacts, projects: ProjectResult[]): ReviewedCause[];
}

export function defineCheck<
  const Name extends string,
  Kind extends string = never,
  const SuiteName extends string = never,
>(check: Check<Name, Kind, SuiteName>): Check<Name, Kind, SuiteName> {
  return check;
}

export function inspectionOf<Inspection>({ inspections }: PackageFacts, check: string): Inspection | undefined {
  return inspections?.[check] as Inspection | undefined;
}
