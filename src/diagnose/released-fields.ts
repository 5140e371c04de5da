// Fields that the first release's report had, and that programs may read. They are written here and never read again.
// src/merge/upgrade-report.ts goes the other way.
import { isConfirmed } from "../causes/cause.js";
import { loadOf } from "../checks/exports/observation.js";
import type { Need } from "../checks/shared/needs.js";
import { binCheck } from "../checks/table.js";
import type { Report, TestResult } from "../model/report.js";

export function withReleasedFields(report: Report): Report {
  return {
    ...report,
    packages: report.packages.map((facts) => ({
      ...facts,
      evidence: { ...facts.evidence, firstLines: binCheck.foundIn(facts).inspection ?? [] },
    })),
    projects: report.projects.map((project) => ({
      ...project,
      scriptsOffProbe: project.variant === "no-scripts",
      tests: project.builtIn ? project.tests.map((test) => ({ ...test, detail: detailOf(test) })) : project.tests,
    })),
  };
}

function detailOf(test: TestResult): TestResult["detail"] {
  const { subject, status, excusedBy } = test;
  if (!subject) return undefined;
  const { id, role, file: target, field, conditions = [] } = subject;
  if (role === "bin" && !test.check) return { subject: id, target, field };
  if (status !== "failed" && !excusedBy) return undefined;
  if (test.check === "lazy-imports") return { subject: id, way: "later", target, need: test.observation as Need };
  const { method, format, exited } = loadOf(test);
  const reach = role === "wildcard" ? "pattern" : role === "incidental" ? role : "named";
  const needsRoot = isConfirmed(test, "root-first") || undefined;
  return {
    subject: id,
    way: method === "find" ? "file" : method,
    target,
    field,
    conditions,
    format,
    reach,
    exited,
    needsRoot,
  };
}
