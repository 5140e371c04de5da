import type { FindingKind, Severity } from "../model/finding.js";
import type { PackageFacts, ProjectResult, TestResult } from "../model/report.js";
import type { Crash } from "./crash.js";

/** One failed test, with all that a rule may consult. */
export interface Failure {
  test: TestResult;
  /** Its place in the project's tests. */
  index: number;
  project: ProjectResult;
  facts: PackageFacts;
  crash: Crash;
  /** Every project of the package that ran. */
  projects: ProjectResult[];
  /** The same test in every project of the package that ran it, this one included. */
  runs: { project: ProjectResult; test: TestResult }[];
}

/** Why a test failed. Causes with one key become one finding. */
export interface Cause {
  kind: FindingKind;
  key: string;
  /** An error, unless it says otherwise. */
  severity?: Severity;
  /** What this failure adds to the finding's list, such as a file's name. */
  item?: string;
  /** A function is given the list of every item with this key. */
  message: string | ((items: string) => string);
  fix: string;
  /** It follows from any other cause with this key, which then speaks for both. */
  secondary?: boolean;
  /** Why the projects that pass do. */
  worksBecause?: string;
}

/** Gives nothing for a failure that it does not recognise. */
export type Rule = (failure: Failure) => Cause | Cause[] | undefined;
