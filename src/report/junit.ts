// Written to Apache Ant's form of the format, the strictest, which Jenkins's and GitLab's readers also take.
import { notReviewedIn } from "../diagnose/review.js";
import { EXIT_CODES } from "../model/names.js";
import { failsRun, type ProjectResult, type Report, type TestResult, type Trouble } from "../model/report.js";
import { type Markup, markup } from "./markup.js";
import { clean } from "./view/clean.js";
import { comparisonsOf, titleOf } from "./view/comparison.js";
import { excerpt, LONG } from "./view/excerpt.js";
import { findingText } from "./view/failures.js";
import { verdictOf } from "./view/verdict.js";
import { joinPresent, testName, testNote } from "./view/words.js";

interface Suite {
  name: string;
  package: string;
  startMs: number;
  durationMs: number;
  properties: Record<string, string | undefined>;
  cases: Case[];
  output?: string;
}

interface Case {
  name: string;
  durationMs?: number;
  problem?: { element: "failure" | "error" | "skipped"; type: string; message: string; text?: string };
}

export function renderJunit(raw: Report): string {
  const report = clean(raw);
  const suites = [...report.projects.map(projectSuite), runSuite(report)];
  const elements = suites.map((suite, id) => suiteElement(suite, id, Date.parse(report.startedAt)));
  return String(markup`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites>\n${elements}</testsuites>\n`);
}

function projectSuite(project: ProjectResult): Suite {
  const { id, node, packageManager, packageManagerVersion, alias, moduleType, startMs, durationMs } = project;
  const cases = project.tests.map((test) => testCase(test, project));
  if (project.error) cases.push(troubleCase("project", project.error));
  if (project.status === "skipped") {
    cases.push({ name: "project", problem: { element: "skipped", type: "", message: project.reason ?? "skipped" } });
  }
  const properties = { node, packageManager, packageManagerVersion, alias, moduleType, image: project.image?.name };
  return { name: id, package: project.package, startMs, durationMs, properties, cases };
}

function testCase(test: TestResult, project: ProjectResult): Case {
  const base = { name: testName(test), durationMs: test.durationMs };
  if (test.status === "passed") return base;
  const message = testNote(test) ?? test.status;
  if (test.status === "skipped") return { ...base, problem: { element: "skipped", type: "", message } };
  const trailer = joinPresent([test.log && `log: ${test.log}`, `rerun: ${test.rerun ?? project.rerun}`], "\n");
  const text = joinPresent([excerpt(test.output, LONG).join("\n"), trailer], "\n\n");
  return { ...base, problem: { element: "failure", type: test.suite, message, text } };
}

/** What belongs to no one project. With it, a run that did not pass never looks green. */
function runSuite(report: Report): Suite {
  const errors = report.findings.filter((finding) => failsRun(finding, report));
  const others = report.findings.filter((finding) => !failsRun(finding, report));
  const cases = errors.map(
    (finding): Case => ({
      name: `${finding.package}: ${titleOf(finding)}: ${finding.message}`,
      problem: { element: "failure", type: finding.kind, message: finding.message, text: findingText(finding) },
    }),
  );
  const isExplained = report.exitCode === EXIT_CODES.passed || (report.exitCode === EXIT_CODES.failed && errors[0]);
  const compared = comparisonsOf(report, 20).map(({ title, rows }) =>
    [`Compared ${title}`, ...rows.map((row) => row.join(": "))].join("\n"),
  );
  const { word, detail } = verdictOf(report);
  const trouble = report.error ?? (isExplained ? undefined : { message: `${word}: ${detail}`, hint: "" });
  if (trouble) cases.push(troubleCase("run", trouble));
  for (const { name, version, reason } of notReviewedIn(report))
    cases.push(troubleCase(`review ${name} ${version}`, { message: reason, hint: "" }));
  return {
    name: "pkgtest",
    package: "pkgtest",
    startMs: 0,
    durationMs: 0,
    properties: { version: report.pkgtestVersion, engine: report.engine?.name, exitCode: String(report.exitCode) },
    cases,
    output: [
      ...compared,
      ...others.map((finding) => `${finding.severity}: ${titleOf(finding)}: ${findingText(finding)}`),
    ].join("\n\n"),
  };
}

function troubleCase(name: string, { message, hint }: Trouble): Case {
  return { name, problem: { element: "error", type: "pkgtest", message, text: joinPresent([message, hint], "\n") } };
}

function suiteElement(suite: Suite, id: number, startedAt: number): Markup {
  const having = (element: string): number => suite.cases.filter(({ problem }) => problem?.element === element).length;
  const head = attributes({
    id,
    name: suite.name,
    package: suite.package,
    tests: suite.cases.length,
    failures: having("failure"),
    errors: having("error"),
    skipped: having("skipped"),
    time: seconds(suite.durationMs),
    // The format's time stamp has no fraction and no zone. Ours is UTC.
    timestamp: new Date(startedAt + suite.startMs).toISOString().slice(0, 19),
    hostname: "localhost",
  });
  const properties = Object.entries(suite.properties).map(
    ([name, value]) => value && markup`      <property${attributes({ name, value })}/>\n`,
  );
  return markup`  <testsuite${head}>
    <properties>\n${properties}    </properties>
${suite.cases.map((each) => caseElement(each, suite.name))}    <system-out>${suite.output}</system-out>
    <system-err/>
  </testsuite>\n`;
}

function caseElement({ name, durationMs = 0, problem }: Case, classname: string): Markup {
  const head = attributes({ classname, name, time: seconds(durationMs) });
  if (!problem) return markup`    <testcase${head}/>\n`;
  const { element, type, message, text } = problem;
  const inner =
    element === "skipped"
      ? markup`<skipped${attributes({ message })}/>`
      : markup`<${element}${attributes({ type, message })}>${text}</${element}>`;
  return markup`    <testcase${head}>\n      ${inner}\n    </testcase>\n`;
}

function attributes(values: Record<string, string | number>): Markup[] {
  return Object.entries(values).map(([name, value]) => markup` ${name}="${value}"`);
}

function seconds(milliseconds: number): string {
  return (milliseconds / 1000).toFixed(3);
}
