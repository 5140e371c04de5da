import { type Group, groupBy } from "../../base/lists.js";
import type { Finding, ProjectResult, Report, TestResult } from "../../model/report.js";
import { excerpt, SHORT, withoutRuntime } from "./excerpt.js";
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

/** The findings, and the failures that none of them explains, as in a project that was cut short. */
export function explainFailures(report: Report): { findings: Explained[]; unexplained: Group<Failure>[] } {
  const byId = new Map(report.projects.map((project) => [project.id, project]));
  const explained = new Set<TestResult>();
  const findings = report.findings.map((finding) => {
    const failures = finding.tests.flatMap(({ project: id, index }) => {
      const project = byId.get(id);
      const test = project?.tests[index];
      return project && test ? [{ project, test }] : [];
    });
    const isChosen = ({ test }: Failure): number => Number(test.output === finding.output);
    const groups = groupBy(
      failures.sort((a, b) => isChosen(b) - isChosen(a)),
      signatureOf,
    );
    // One test can show several causes. Its output belongs under the first.
    const isNew = failures.some(({ test }) => !explained.has(test));
    for (const { test } of failures) explained.add(test);
    return { finding, failures: isNew ? groups : [] };
  });
  const rest = report.projects.flatMap((project) =>
    project.tests.filter((test) => test.status === "failed" && !explained.has(test)).map((test) => ({ project, test })),
  );
  return { findings, unexplained: groupBy(rest, signatureOf) };
}

/** Whether it names only a symptom, so that the output is the reader's one clue to the cause. */
export function isSymptom({ kind }: Finding): boolean {
  return ["test-failed", "install-failed", "timeout", "limit-exceeded"].includes(kind);
}

/** The labelled lines under a finding's headline. Code is there to be copied. */
export function fieldsOf(finding: Finding): [label: string, text: string, isCode: boolean][] {
  const fields = [
    ["breaks", finding.breaks, false],
    ["example", finding.example, true],
    ["works", finding.works, false],
    ["fix", finding.fix, false],
    ["accept", finding.accept, true],
    ["rerun", finding.rerun, true],
    ["more", `pkgtest explain ${finding.kind}`, true],
  ] as const;
  return fields.flatMap(([label, text, isCode]) => (text ? [[label, text, isCode]] : []));
}

/** A finding's message and fields as plain lines. */
export function findingText(finding: Finding): string {
  return [finding.message, ...fieldsOf(finding).map(([label, text]) => `${label}: ${text}`)].join("\n");
}

/** The output without what differs between projects that fail alike: stack frames, folders, versions and times. */
function signatureOf({ project, test }: Failure): string {
  const lines = excerpt(withoutRuntime(test.output), SHORT).filter((line) => line && !/^ +at /.test(line));
  const gist = lines.join("\n").replace(/[^\s'"(]*\/|\d+\.\d+\.\d+|\d[\d.]* ?m?s\b|\d{4}-\d\d-\d\dT\S+/g, "");
  return JSON.stringify([project.package, testNote(test), gist || testName(test)]);
}
