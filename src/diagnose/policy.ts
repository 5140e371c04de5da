// The one place that gives a finding its severity. It reads facts, and never an error's words or a file's name.
import type { Cause, Circumstance } from "../causes/cause.js";
import type { Bump, Role, Severity } from "../model/report.js";

export const SEVERITIES: Severity[] = ["error", "warning", "note"];

export interface Standing {
  /** The planned release, where there is a last one. */
  bump?: Bump;
  test?: {
    role?: Role;
    isOwn: boolean;
    /** It passed with the last release. */
    workedBefore: boolean;
  };
}

/** Outside these rows, a failure is an error. */
const POLICY: Record<Circumstance, Severity | ((standing: Standing) => Severity)> = {
  breaks: ({ bump }) => (bump === "major" ? "note" : bump === "unknown" ? "warning" : "error"),
  "breaks-dependent": ({ bump }) => (bump === "major" ? "warning" : "error"),
  "new-in-code": ({ bump }) => (bump === "major" ? "warning" : "error"),
  "may-break": ({ bump }) => (bump === "major" ? "note" : "warning"),
  "need-met": ({ test }) =>
    test?.role === undefined || test.role === "root" || test.role === "bin" ? "warning" : "note",
  "other-host": "warning",
  "other-system": "warning",
  fallback: "warning",
  "outside-engines": "warning",
  "deliberate-throw": "note",
  unclaimed: "note",
  untested: "note",
  "not-compared": "warning",
  "tool-bug": "note",
};

/** A test of the user's own is a promise in itself. Only what no package could pass excuses it. */
const EXCUSES_OWN_TESTS: Circumstance[] = ["other-system", "tool-bug"];

/** These say that the package was not really tried, so a release in which the test passed proves nothing against it. */
const NOT_TRIED: Circumstance[] = ["other-system", "outside-engines", "untested", "tool-bug"];

export function severityOf(
  cause: Pick<Cause, "level" | "circumstance" | "isUnpromised">,
  standing: Standing = {},
): Severity {
  const { level, circumstance } = cause;
  const { test, bump } = standing;
  const isAmong = (list: Circumstance[]): boolean => list.some((each) => each === circumstance);
  if (test?.isOwn && !isAmong(EXCUSES_OWN_TESTS)) return "error";
  // What worked in the last release has been promised, however little package.json says of it, except to those whom the
  // package never claimed.
  const isRegression = test?.workedBefore && bump !== "major";
  const isBreak = (level ?? circumstance) !== undefined && isRegression && !isAmong(NOT_TRIED);
  const row = isBreak ? POLICY.breaks : circumstance ? POLICY[circumstance] : (level ?? "error");
  const severity = typeof row === "string" ? row : row(standing);
  return severity === "error" && (cause.isUnpromised || circumstance === "unclaimed") ? "warning" : severity;
}
