// The first release kept errors only as text, and the rest in `detail`. This makes data of both.
import { MODE_NAMES } from "../checks/types/protocol.js";
import { roleOfNamed } from "../model/entry-points.js";
import { binsOf } from "../model/package-files.js";
import type { ProjectResult, Report, TestResult, TestSubject } from "../model/report.js";
import { readBinOutput } from "../observe/bin-output.js";
import { errorInOutput } from "../observe/errors.js";
import { readInstallOutput } from "../observe/install-output.js";
import { typeErrorsInOutput } from "../observe/type-errors.js";

export function upgradeReport(report: Report): Report {
  // Every later release writes `inspections` for each package.
  if (report.packages.some(({ inspections }) => inspections)) return report;
  return {
    ...report,
    packages: report.packages.map((facts) => ({ ...facts, inspections: { bin: facts.evidence.firstLines } })),
    projects: report.projects.map((project) => ({
      ...project,
      variant: project.scriptsOffProbe ? "no-scripts" : undefined,
      tests: project.tests.map((test, index) => upgradeTest(test, index, project, report)),
    })),
  };
}

function upgradeTest(test: TestResult, index: number, project: ProjectResult, report: Report): TestResult {
  const { suite, name, detail, output } = test;
  const upgraded: TestResult = { ...test, subject: subjectOf(test, project, report) };
  if (detail?.need) return { ...upgraded, check: "lazy-imports", observation: detail.need };
  if (suite === "exports") {
    const method = /^(import|require) /.exec(name)?.[1] ?? "find";
    upgraded.observation = { method, format: detail?.format, exited: detail?.exited };
  }
  if (test.status !== "failed" && !test.excusedBy) return upgraded;
  if (suite === "types") {
    const mode = Object.entries(MODE_NAMES).find(([, title]) => name.endsWith(` under ${title}`))?.[0] ?? "bundler";
    return { ...upgraded, observation: { mode, errors: typeErrorsInOutput(output) } };
  }
  if (suite === "install") upgraded.observation = readInstallOutput(output, String);
  if (suite === "bin") upgraded.observation = readBinOutput(output);
  // Nothing can be tried again now, so its warning stands where no rule finds more.
  const warning = report.findings.find(
    ({ severity, tests }) =>
      severity === "warning" && tests.some((each) => each.project === project.id && each.index === index),
  );
  const isKept = warning && test.excusedAs === "warning" && !project.scriptsOffProbe;
  const earlierWarning = isKept ? { kind: warning.kind, message: warning.message, fix: warning.fix } : undefined;
  return { ...upgraded, error: errorInOutput(output, String), earlierWarning };
}

/** A test that passed had no `detail`, and its name says what it was about. */
function subjectOf(
  { suite, name, detail }: TestResult,
  project: ProjectResult,
  report: Report,
): TestSubject | undefined {
  const facts = report.packages.find((each) => each.name === project.package);
  if (suite === "bin") {
    const id = detail?.subject ?? name.split(" ")[0] ?? "";
    return { id, role: "bin", file: facts && binsOf(facts.manifest, facts.files).get(id), field: "bin" };
  }
  const specifier = /^(?:import|require|types of) (\S+)/.exec(project.builtIn ? name : "")?.[1];
  const id =
    detail?.subject ??
    (specifier?.startsWith(project.package) ? `.${specifier.slice(project.package.length)}` : undefined);
  if (id === undefined) return undefined;
  const { reach, target: file, field, conditions } = detail ?? {};
  const role = reach === "pattern" ? "wildcard" : reach === "incidental" ? reach : roleOfNamed(id);
  return { id, role, file, field, conditions };
}
