import type { ZodType } from "zod";
import type { Cause, Failure, ReviewedCause } from "../causes/cause.js";
import type { ModuleType } from "../model/names.js";
import type { Tarball } from "../model/package.js";
import type { PackageFacts, ProjectResult, TestResult } from "../model/report.js";
import type { ReadablePackage, Suite } from "../model/suite.js";

/** One side of a comparison. */
export interface Release extends Pick<Tarball, "manifest" | "files" | "sizes"> {
  /** The comparing check's own. */
  inspection: unknown;
  /** From one project, the same for both sides, which loaded the package as these module types. */
  tests: TestResult[];
  moduleTypes: ModuleType[];
}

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
  /** Where its suite need not run in every project: in one of each layout of dependencies, or in the main one alone. */
  runsIn?: "each-layout" | "main-project";
  /** The shapes of what it adds to a report, against which a saved one is checked. */
  shapes?: { observation?: ZodType; inspection?: ZodType; change?: ZodType };
  /**
   * Reads the tarball on the host, once in a run. `inspectionOf` gives the result to `explain` and `review`. What it
   * passes to `hide` is masked in every report.
   */
  inspect?(packed: ReadablePackage, hide: (secret: string) => void): Promise<unknown>;
  /** Its inspection also explains tests of the user's own, so it is made where no built-in check runs. */
  explainsOwnTests?: boolean;
  /** What has changed since the last release, as data. `changesOf` gives it to `review`. It is pure. */
  compare?(ours: Release, last: Release): unknown[];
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

export function changesOf<Change>({ comparison }: PackageFacts, check: string): Change[] {
  return (comparison?.changes[check] ?? []) as Change[];
}

export function inspectionOf<Inspection>({ inspections }: PackageFacts, check: string): Inspection | undefined {
  return inspections?.[check] as Inspection | undefined;
}
