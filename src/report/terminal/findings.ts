import { distinct, type Group, groupBy } from "../../base/lists.js";
import type { Report } from "../../model/report.js";
import { titleOf } from "../view/comparison.js";
import { BRIEF, type ExcerptSize, excerpt, SHORT, withoutRuntime } from "../view/excerpt.js";
import { type Explained, explainFailures, type Failure, fieldsOf, isSymptom } from "../view/failures.js";
import { count, type ProjectNames, SEVERITY_MARKS, some, testName, testNote } from "../view/words.js";
import type { Style } from "./style.js";

interface Depth {
  outputs: number;
  size: ExcerptSize;
}

/** Where the cause is known, a little of one output bears it out. Where it is not, any output may be the clue. */
const AS_PROOF: Depth = { outputs: 1, size: BRIEF };
const AS_CLUE: Depth = { outputs: 5, size: SHORT };
const MOST_NAMES = 5;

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
    ...failureBlocks(unexplained, AS_CLUE, undefined, names, style),
  ];
}

function headlineBlock({ finding }: Explained, hasManyPackages: boolean, style: Style): string[] {
  const mark = SEVERITY_MARKS[finding.severity];
  const title = style.bold(style.paint(mark, titleOf(finding)));
  return [
    ...style.hang(`${style.symbol(mark)} `, `${title}: ${finding.message}`),
    ...(hasManyPackages ? style.field("package", finding.package) : []),
    ...fieldsOf(finding).flatMap(([label, text, isCode]) =>
      isCode ? style.verbatim(label, text) : style.field(label, text),
    ),
  ];
}

function evidenceBlocks({ finding, failures }: Explained, names: ProjectNames, style: Style): string[][] {
  const wasRun = failures.some(([{ test }]) => test.log || test.output);
  if (finding.severity === "note" || !wasRun) return [];
  return failureBlocks(failures, isSymptom(finding) ? AS_CLUE : AS_PROOF, finding.rerun, names, style);
}

function failureBlocks(
  groups: Group<Failure>[],
  { outputs, size }: Depth,
  shownRerun: string | undefined,
  names: ProjectNames,
  style: Style,
): string[][] {
  const shown = groups.slice(0, outputs);
  return shown.map((group, index) => {
    const [{ project, test }, ...alike] = group;
    const others = index === shown.length - 1 ? [...alike, ...groups.slice(outputs).flat()] : alike;
    const [note, rerun] = [testNote(test), test.rerun ?? project.rerun];
    return [
      ...style.hang("  ", `${style.bold(testName(test))} ${style.dim("with")} ${names.full(project)}`),
      ...outputLines(test.output, size, style),
      ...(note ? style.field("result", note) : []),
      ...(others.length > 0 ? style.field("also", describeOthers(others, testName(test))) : []),
      ...(test.log ? style.verbatim("log", test.log) : []),
      ...(rerun && rerun !== shownRerun ? style.verbatim("rerun", rerun) : []),
    ];
  });
}

function describeOthers(others: Failure[], shownName: string): string {
  const same = others.filter(({ test }) => testName(test) === shownName).length;
  const rest = groupBy(others, ({ test }) => testName(test))
    .filter(([{ test }]) => testName(test) !== shownName)
    .map((group) => `${testName(group[0].test)}, in ${count(group.length, "project")}`);
  return some(same > 0 ? [`in ${count(same, "more project")}`, ...rest] : rest, MOST_NAMES, "\n");
}

/** Every row starts with a bar, so that a package cannot pass its output off as pkgtest's. */
function outputLines(output: string, size: ExcerptSize, style: Style): string[] {
  const room = Math.max(Math.min(style.columns - 4, size.lineLength * 2), 20);
  const row = new RegExp(`.{1,${room}}$|.{${Math.floor(room / 2)},${room - 1}} |.{${room}}`, "gu");
  const rows = excerpt(withoutRuntime(output), size).flatMap((line) => line.match(row) ?? [""]);
  return rows.map((text) => `  ${style.dim("│")} ${text}`.trimEnd());
}
