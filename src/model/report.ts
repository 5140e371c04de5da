// The JSON report, which is also what every other reporter reads. report-schema.ts describes each field.
import type { checkReport } from "./report-schema.js";

export const REPORT_VERSION = 1;

export type Report = Exclude<ReturnType<typeof checkReport>, string>;
export type Trouble = NonNullable<Report["error"]>;
export type Span = Report["timings"][number];

export type LeftOutVersion = NonNullable<Report["review"]>["leftOut"][number];

export type PackageFacts = Report["packages"][number];
export type Comparison = NonNullable<PackageFacts["comparison"]>;
export type Bump = Comparison["bump"];
export type LeftOutFile = PackageFacts["evidence"]["leftOut"][number];

export type Finding = Report["findings"][number];
export type Severity = Finding["severity"];

export type ProjectResult = Report["projects"][number];
export type ProjectStatus = ProjectResult["status"];
export type NetworkAttempt = ProjectResult["network"][number];
export type Audit = ProjectResult["audit"];
export type SecretAccess = Audit["secretAccess"][number];
export type Action = NonNullable<ProjectResult["behaviour"]>[number];
export type InstalledPackage = NonNullable<ProjectResult["installed"]>[number];

export type TestResult = ProjectResult["tests"][number];
export type TestSubject = NonNullable<TestResult["subject"]>;
export type Role = TestSubject["role"];
export type Offers = NonNullable<TestResult["offers"]>;
export type Used = NonNullable<TestResult["uses"]>[number];
export type Use = Used["use"];
export type UseOutcome = Used["outcome"];
export type Retry = NonNullable<TestResult["retries"]>[number];
export type ObservedError = NonNullable<TestResult["error"]>;
export type Place = NonNullable<ObservedError["place"]>;
export type Problem = NonNullable<ObservedError["problem"]>;

/** What its projects and findings have as their `package`. */
export function labelOf({ name, label }: Pick<PackageFacts, "name" | "label">): string {
  return label ?? name;
}

export function failsRun(
  { severity, since }: Pick<Finding, "severity" | "since">,
  { strict, failOn }: Pick<Report, "strict" | "failOn">,
): boolean {
  if (failOn === "new" && since === "shipped") return false;
  return severity === "error" || (severity === "warning" && strict === true);
}

/** Whether all that happens in a project is the package's doing. A dependent and a test suite bring much of their own. */
export function isConsumer({ downstream }: Pick<ProjectResult, "downstream">): boolean {
  return downstream === undefined || downstream.kind === "app";
}
