import type { PackageFacts, ProjectResult, TestResult } from "../model/report.js";

/** One failed test, with all that may explain it. */
export interface Failure {
  test: TestResult;
  project: ProjectResult;
  facts: PackageFacts;
  /** Every project of the package that ran. */
  projects: ProjectResult[];
  /** The same test in every project of the package that ran it, this one included. */
  runs: { project: ProjectResult; test: TestResult }[];
}

/** A fact that may make a failure less than a broken promise. src/diagnose/policy.ts says what each is worth. */
export type Circumstance =
  /** It works once a need is met, as trying again has shown. */
  | "need-met"
  /** It lacks just what a host would supply that the package claims, and that pkgtest cannot run. */
  | "other-host"
  /** `os` rules out the sandbox's system. */
  | "other-system"
  /** Tools fall back on something else, which is there. */
  | "fallback"
  /** Only a Node that `engines` rules out shows it. */
  | "outside-engines"
  /** The file does nothing but throw, and another entry point or condition loads. */
  | "deliberate-throw"
  /** A consumer that neither package.json nor the user has claimed. */
  | "unclaimed"
  /** The project lacked something that is for the consumer to bring. */
  | "untested"
  /** The last release could not be had, or not be tested. */
  | "not-compared"
  /** A consumer of the last release could do something that they now cannot. */
  | "breaks"
  /** Another package passes with the last release, and fails with this one. */
  | "breaks-dependent"
  /** Reading the code shows a fault that the last release did not have. No test has run into it. */
  | "new-in-code"
  /** As `breaks`, for something that few can have relied on. */
  | "may-break"
  /** A tool fails in this way for any package. */
  | "tool-bug";

/** What is wrong. It has no severity. */
export interface Cause {
  kind: string;
  /** Names the fault, the same under every Node and manager. The fingerprint is made from it. */
  fault: string;
  /** Causes of one group become one finding. By default the fault is a group of its own. */
  group?: string;
  /** How grave it is in itself. By default it is an error. */
  level?: "warning" | "note";
  circumstance?: Circumstance;
  /** What releases have hashed for its level and circumstance, where those have changed since and its fingerprint must not. */
  hashedAs?: "" | "note" | Circumstance;
  /** The package promised this to nobody, so it is never more than a warning, even if it worked in the last release. */
  isUnpromised?: boolean;
  /** Which of its test's errors it stands for, as the check's `errorsOf` gives them. By default it stands for all. */
  errors?: string[];
  /** What this failure adds to the finding's list, such as a file's name. */
  item?: string;
  /** A function is given the list of every item in the group. */
  message: string | ((items: string) => string);
  fix: string;
  /** It follows from any other cause in its group, which then speaks for both. */
  secondary?: boolean;
  /** A line of a consumer's that worked with the last release, and fails now. */
  example?: string;
  /** For whom it breaks, and for whom it works, where that is not a matter of Node and the manager. */
  audience?: { breaks: string; works?: string };
  /** Why the projects that pass do. */
  worksBecause?: string;
  /** A file that the tarball lacks. The host looks for it on disk before the last diagnosis. */
  lacks?: string;
}

/** A cause that no test shows, with the projects that it is about. */
export interface ReviewedCause extends Cause {
  projects: ProjectResult[];
}

/** Gives nothing for a failure that it does not recognise. */
export type Rule = (failure: Failure) => Cause | Cause[] | undefined;

/** The causes of the first rule that recognises the failure. */
export function firstOf(rules: Rule[], failure: Failure): Cause[] {
  for (const rule of rules) {
    const causes = [rule(failure) ?? []].flat();
    if (causes.length > 0) return causes;
  }
  return [];
}

/** What a flow has tried again in another trial. That is done for the package, and not for its last release. */
export const NEWER_NODE = "newer-node";
export const FRESH_SIBLINGS = "fresh-siblings";

export function isConfirmed({ retries }: TestResult, need: string): boolean {
  return retries?.some((retry) => retry.with === need && retry.confirmed) ?? false;
}

/** The same for one test in every project, and with the last release. */
export function identityOf({ suite, name, runWith }: TestResult): string {
  return suite === "install" ? suite : `${suite} ${runWith} ${name}`;
}

export function workedBefore({ test, facts }: Pick<Failure, "test" | "facts">): boolean {
  return facts.comparison?.worked.includes(identityOf(test)) ?? false;
}

/** The test passed with the last release, and this one does not say that it may break. */
export function isRegression(failure: Pick<Failure, "test" | "facts">): boolean {
  return workedBefore(failure) && failure.facts.comparison?.bump !== "major";
}
