// The one place that gives a finding its severity. It reads facts, and never an error's words or a file's name.
import type { Cause, Circumstance } from "../causes/cause.js";
import type { Role, Severity } from "../model/report.js";

export const SEVERITIES: Severity[] = ["error", "warning", "note"];

/** Outside these rows, a failure is an error. */
const POLICY: Record<Circumstance, Severity | { root: Severity; subpath: Severity }> = {
  "need-met": { root: "warning", subpath: "note" },
  "other-host": "warning",
  "other-system": "warning",
  fallback: "warning",
  "some-consumers": "warning",
  "outside-engines": "warning",
  "deliberate-throw": "note",
  "not-promised": "note",
  untested: "note",
  "tool-bug": "note",
};

/** A test of the user's own is a promise in itself. Only what no package could pass excuses it. */
const EXCUSES_OWN_TESTS: Circumstance[] = ["other-system", "tool-bug"];

export function severityOf({ circumstance }: Cause, test?: { role?: Role; isOwn: boolean }): Severity {
  if (!circumstance || (test?.isOwn && !EXCUSES_OWN_TESTS.includes(circumstance))) return "error";
  const row = POLICY[circumstance];
  if (typeof row === "string") return row;
  return test?.role === undefined || test.role === "root" || test.role === "bin" ? row.root : row.subpath;
}
