import { distinct, groupBy } from "../../base/lists.js";
import type { ProjectResult, Report } from "../../model/report.js";
import { formatTrouble } from "../trouble.js";
import { auditOf } from "../view/audit.js";
import { clean } from "../view/clean.js";
import { comparisonsOf } from "../view/comparison.js";
import { consumerTablesOf } from "../view/consumers.js";
import { gridsOf } from "../view/grid.js";
import { skipsOf, troublesOf } from "../view/not-run.js";
import { isBrief, reviewRowsOf } from "../view/review.js";
import { settingsOf, verdictOf } from "../view/verdict.js";
import { clip, nameProjects, some } from "../view/words.js";
import { consumerLines } from "./consumers.js";
import { findingBlocks } from "./findings.js";
import { gridLines } from "./grid.js";
import { createStyle, type Style } from "./style.js";
import { timingBlocks } from "./timings.js";

/** The end of a run's output, in the order in which it is printed. Each part may be empty. */
export interface Results {
  body: string;
  /** pkgtest's own trouble, which belongs on standard error. */
  trouble: string;
  summary: string;
}

export interface Extras {
  timings: boolean;
  /** The other reports that were written. */
  files: [reporter: string, path: string][];
}

const AUDIT_LINES = 5;
const CONSUMER_ROWS = 5;

export function renderText(report: Report): string {
  const plain = createStyle(false, Number.POSITIVE_INFINITY);
  const { body, trouble, summary } = renderResults(report, plain, plain, { timings: false, files: [] });
  return `${[body, trouble, summary].filter(Boolean).join("\n\n")}\n`;
}

export function renderResults(raw: Report, style: Style, troubleStyle: Style, { timings, files }: Extras): Results {
  const report = clean(raw);
  const names = nameProjects(report.projects);
  const where = (projects: ProjectResult[]): string => some(distinct(projects.map(names.full)), 3, "; ");
  const inFull = !isBrief(report);
  const body = [
    ...(inFull ? gridsOf(report, names) : []).map((grid) => gridLines(grid, style)),
    ...consumerTablesOf(report, CONSUMER_ROWS).map((table) => consumerLines(table, style)),
    ...skipsOf(report).map(({ reason, projects }) => [
      ...style.hang(`${style.symbol("skipped")} `, `skipped: ${reason}`),
      ...style.field("in", where(projects)),
    ]),
    ...findingBlocks(report, names, style),
    (inFull ? [] : reviewRowsOf(report)).flatMap(({ mark, title, text }) =>
      style.hang(`${style.symbol(mark)} `, `${style.bold(title)}: ${text}`),
    ),
    ...(inFull ? comparisonsOf(report, 3) : []).map(({ title, rows }) => [
      ...style.hang("", style.bold(`Compared ${title}`)),
      ...rows.flatMap(([label, text]) => style.field(label, text)),
    ]),
    ...(inFull ? auditBlocks(report, style) : []),
    ...(timings ? timingBlocks(report, names, style) : []),
  ];
  const trouble = troublesOf(report).map(({ trouble, projects }) => [
    formatTrouble(trouble, troubleStyle.colours, troubleStyle.columns),
    ...(projects.length > 0 ? troubleStyle.field("stopped", where(projects)) : []),
  ]);
  // Where nothing ran, the trouble is the whole story.
  const summary = report.projects.length === 0 && report.error ? [] : summaryBlocks(report, clean(files), style);
  return { body: join(body), trouble: join(trouble), summary: join(summary) };
}

function auditBlocks(report: Report, style: Style): string[][] {
  const byPackage = groupBy(report.projects, (project) => project.package);
  return byPackage.map((projects) => {
    const lines = auditOf(projects).flatMap(({ label, lines }) => {
      const shortened = lines.map((line) => clip(line, 200));
      return style.field(label, some(shortened, AUDIT_LINES, "\n"));
    });
    const heading = byPackage.length > 1 ? `Install audit of ${projects[0].package}` : "Install audit";
    return lines.length > 0 ? [style.bold(heading), ...lines] : [];
  });
}

function summaryBlocks(report: Report, saved: [string, string][], style: Style): string[][] {
  const { mark, word, detail } = verdictOf(report);
  return [
    [...settingsOf(report), ...saved].flatMap(([label, text]) => style.field(label, text)),
    style.hang(`${style.symbol(mark)} `, `${style.bold(style.paint(mark, word))}: ${detail}`),
  ];
}

function join(blocks: string[][]): string {
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}
