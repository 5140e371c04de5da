import type { Finding } from "../../model/finding.js";
import type { ProjectResult, Report, TestResult } from "../../model/report.js";
import { excerpt, SHORT, withoutRuntimeFrames } from "./excerpt.js";
import { type Group, groupBy } from "./group.js";
import { testName, testNote } from "./words.js";

export interface Failure {
  project: ProjectResult;
  test: TestResult;
}

/** A finding with the failures that it explains, grouped where they printed the same. */
export interface Explained {
  finding: Finding;
  failures: Group<Failure>[];
}

const SEVERITIES = ["error", "warning", "note"];

/** The findings, worst first, and the failures that none of them explains, as in a run that was cut short. */
export function explainFailures(report: Report): { findings: Explained[]; unexplained: Group<Failure>[] } {
  const all = report.projects.flatMap((project) => project.tests.map((test) => ({ project, test })));
  const explained = new Set<TestResult>();
  const findings = report.findings
    .toSorted((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity))
    .map((finding) => {
      const failures = all.filter(({ test }) => test.status !== "passed" && test.output === finding.output);
      for (const { test } of failures) explained.add(test);
      return { finding, failures: groupBy(failures, signatureOf) };
    });
  const rest = all.filter(({ test }) => test.status === "failed" && !explained.has(test));
  return { findings, unexplained: groupBy(rest, signatureOf) };
}

/** The labelled lines under a finding's headline. Code is there to be copied. */
export function fieldsOf(finding: Finding): [label: string, text: string, isCode: boolean][] {
  const fields = [
    ["breaks", finding.breaks, false],
    ["works", finding.works, false],
    ["fix", finding.fix, false],
    ["silence", finding.ignore, true],
    ["rerun", finding.rerun, true],
  ] as const;
  return fields.flatMap(([label, text, isCode]) => (text ? [[label, text, isCode]] : []));
}

/** A finding's message and fields as plain lines. */
export function findingText(finding: Finding): string {
  return [finding.message, ...fieldsOf(finding).map(([label, text]) => `${label}: ${text}`)].join("\n");
}

/** The output without what differs between projects that fail alike: stack frames, folders, versions and times. */
function signatureOf({ project, test }: Failure): string {
  const lines = excerpt(withoutRuntimeFrames(test.output), SHORT).filter((line) => line && !/^ +at /.test(line));
  const gist = lines.join("\n").replace(/[^\s'"(]*\/|\d+\.\d+\.\d+|\d[\d.]* ?m?s\b|\d{4}-\d\d-\d\dT\S+/g, "");
  return JSON.stringify([project.package, testNote(test), gist || testName(test)]);
}
