export { run, runForReport } from "./api.js";
export { PkgtestError } from "./base/errors.js";
export type { FindingKind } from "./checks/names.js";
export * from "./config/user-config.js";
export type { Audit, NetworkAttempt, Severity } from "./model/report.js";
export type { Filters, Finding, ProjectResult, Report, TestResult } from "./public-types.js";
export type { IPreserveResourcesFn, RunOptions } from "./run/options.js";
