import type { FindingKind, TestType } from "./checks/names.js";
import type { Filters as AnyFilters } from "./model/filters.js";
import type * as model from "./model/report.js";
export type Filters = AnyFilters<TestType>;
export interface Finding extends model.Finding {
    kind: FindingKind;
}
export interface TestResult extends model.TestResult {
    suite: "install" | TestType;
    excusedBy?: FindingKind;
}
export interface ProjectResult extends model.ProjectResult {
    tests: TestResult[];
}
export interface Report extends model.Report {
    projects: ProjectResult[];
    findings: Finding[];
}
