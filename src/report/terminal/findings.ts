import type { Report } from "../../model/report.js";
import { excerpt, SHORT, withoutRuntimeFrames } from "../view/excerpt.js";
import { type Explained, explainFailures, type Failure, fieldsOf } from "../view/failures.js";
import type { Group } from "../view/group.js";
import { count, distinct, type ProjectNames, SEVERITY_MARKS, some, testName, testNote } from "../view/words.js";
import type { Style } from "./style.js";

const MOST_OUTPUTS = 10;

/** Each finding with the failures that it explains, as blocks of lines. */
export function findingBlocks(report: Report, names: ProjectNames, style: Style): string[][] {
  const { findings, unexplained } = explainFailures(report);
  const hasManyPackages = distinct(report.projects.map((project) => project.package)).length > 1;
  return [
    ...findings.flatMap((explained) => [
      headlineBlock(explained, hasManyPackages, style),
      ...evidenceBlocks(explained, names, style),
    ]),
    ...(unexplained.length > 0 ? [[`${style.symbol("failed")} ${style.bold("other failures")}`]] : []),
    ...failureBlocks(unexplained, MOST_OUTPUTS, undefined, names, style),
  ];
}

function headlineBlock({ finding }: Explained, hasManyPackages: boolean, style: Style): string[] {
  const mark = SEVERITY_MARKS[finding.severity];
  const title = style.bold(style.paint(mark, finding.title));
  return [
    ...style.hang(`${style.symbol(mark)} `, `${title}: ${finding.message}`),
    ...(hasManyPackages ? style.field("package", finding.package) : []),
    ...fieldsOf(finding).flatMap(([label, text, isCode]) =>
      isCode ? style.verbatim(label, text) : style.field(label, text),
    ),
  ];
}

function evidenceBlocks({ finding, failures }: Explained, names: ProjectNames, style: Style): string[][] {
  if (finding.severity === "note") return [];
  if (failures.length === 0) return finding.output?.trim() ? [outputLines(finding.output, style)] : [];
  // Where the cause is known one output shows it. Where it is not, each different output may be the clue.
  return failureBlocks(failures, finding.kind === "test-failed" ? MOST_OUTPUTS : 1, finding.rerun, names, style);
}

function failureBlocks(
  groups: Group<Failure>[],
  most: number,
  shownRerun: string | undefined,
  names: ProjectNames,
  style: Style,
): string[][] {
  const shown = groups.slice(0, most);
  return shown.map((group, index) => {
    const [{ project, test }, ...alike] = group;
    const others = index === shown.length - 1 ? [...alike, ...groups.slice(most).flat()] : alike;
    const [note, rerun] = [testNote(test), test.rerun ?? project.rerun];
    return [
      ...style.hang("  ", `${style.bold(testName(test))} ${style.dim("under")} ${names.full(project)}`),
      ...outputLines(test.output, style),
      ...(note ? style.field("result", note) : []),
      ...(others.length > 0 ? style.field("also", describeOthers(others, testName(test))) : []),
      ...(test.log ? style.verbatim("log", test.log) : []),
      ...(rerun && rerun !== shownRerun ? style.verbatim("rerun", rerun) : []),
    ];
  });
}

function describeOthers(others: Failure[], shownName: string): string {
  const tests = distinct(others.map(({ test }) => testName(test)));
  const projects = distinct(others.map(({ project }) => project)).length;
  if (tests.length === 1 && tests[0] === shownName) return `in ${count(projects, "other project")}`;
  return `${count(others.length, "more failure")} in ${count(projects, "project")}: ${some(tests, 5)}`;
}

/** Every row starts with a bar, so that a package cannot pass its output off as pkgtest's. */
function outputLines(output: string, style: Style): string[] {
  const room = Math.max(Math.min(style.columns - 4, SHORT.lineLength * 2), 20);
  const rows = excerpt(withoutRuntimeFrames(output), SHORT).flatMap(
    (line) => line.match(new RegExp(`.{1,${room}}`, "gu")) ?? [""],
  );
  return rows.map((row) => `  ${style.dim("│")} ${row}`.trimEnd());
}
