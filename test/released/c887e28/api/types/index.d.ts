export { run, runForReport } from "./api.js";
export { PkgtestError } from "./base/errors.js";
export * from "./config/user-config.js";
export type { Filters } from "./model/filters.js";
export type { Finding, FindingKind, Severity } from "./model/finding.js";
export type { Audit, NetworkAttempt, ProjectResult, Report, TestResult } from "./model/report.js";
export type { IPreserveResourcesFn, RunOptions } from "./run/options.js";
