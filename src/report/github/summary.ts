// The job summary is Markdown. Each block here is one line of raw HTML, inside which no Markdown is read, so escaping
// for HTML is all that keeps a package's text inert.

import type { Group } from "../../base/lists.js";
import { MB } from "../../base/units.js";
import type { Report } from "../../model/report.js";
import { type Content, type Markup, markup } from "../markup.js";
import { auditOf } from "../view/audit.js";
import { clean } from "../view/clean.js";
import { comparisonsOf, titleOf } from "../view/comparison.js";
import { type ConsumerTable, consumerTablesOf } from "../view/consumers.js";
import { excerpt, SHORT, withoutRuntime } from "../view/excerpt.js";
import { explainFailures, type Failure, fieldsOf } from "../view/failures.js";
import { type Grid, gridsOf } from "../view/grid.js";
import { skipsOf, troublesOf } from "../view/not-run.js";
import { isBrief, type ReviewRow, reviewRowsOf } from "../view/review.js";
import { settingsOf, verdictOf } from "../view/verdict.js";
import {
  clip,
  count,
  joinPresent,
  type Mark,
  nameProjects,
  type ProjectNames,
  SEVERITY_MARKS,
  some,
  testName,
  testNote,
} from "../view/words.js";

/** GitHub drops a step's whole summary when it is larger. */
export const SUMMARY_LIMIT_BYTES = MB;

/** So that the summary of a review can be posted as a comment on a pull request. */
const COMMENT_LIMIT_BYTES = 65_000;

const EMOJI: Record<Mark, string> = { passed: "✅", failed: "❌", skipped: "➖", error: "❗", warning: "⚠️", note: "ℹ️" };
const MOST_OUTPUTS = 5;
const MOST_REVIEW_ROWS = 80;
const CUT_SHORT = "<p><em>The rest does not fit in a job summary. It is in the step's log.</em></p>\n\n";

export function renderSummary(raw: Report, maxBytes = SUMMARY_LIMIT_BYTES): string {
  let room = (raw.review ? Math.min(maxBytes, COMMENT_LIMIT_BYTES) : maxBytes) - CUT_SHORT.length;
  let text = "";
  for (const block of blocksOf(clean(raw))) {
    const line = `${String(block).replaceAll("\n", "&#10;")}\n\n`;
    room -= Buffer.byteLength(line);
    if (room < 0) return text && text + CUT_SHORT;
    text += line;
  }
  return text;
}

function blocksOf(report: Report): Markup[] {
  const names = nameProjects(report.projects);
  const { mark, word, detail } = verdictOf(report);
  const { findings, unexplained } = explainFailures(report);
  const audit = auditOf(report.projects).map(({ label, lines }) => {
    const shortened = lines.map((line) => clip(line, 300));
    return row(label, markup`<pre>${some(shortened, 30, "\n")}</pre>`);
  });
  const inFull = !isBrief(report);
  const rows = reviewRowsOf(report);
  const quiet = rows.flatMap(({ mark, title }) => (mark === "passed" ? title : []));
  const settings = settingsOf(report).map(([label, text]) => `${label}: ${text}`);
  return [
    markup`<h2>${EMOJI[mark]} pkgtest: ${word}</h2><p>${detail}</p>`,
    ...troublesOf(report).map(
      ({ trouble }) =>
        markup`<h3>${EMOJI.error} pkgtest could not finish</h3><pre>${trouble.message}\n${trouble.hint}</pre>`,
    ),
    ...reviewTables(rows.filter(({ mark }) => mark !== "passed")),
    ...findings.flatMap(({ finding, failures }) => {
      const fields = fieldsOf(finding).map(([label, text, isCode]) =>
        row(label, isCode ? markup`<pre>${text}</pre>` : text),
      );
      return [
        markup`<h3>${EMOJI[SEVERITY_MARKS[finding.severity]]} ${titleOf(finding)}</h3><p>${finding.message}</p>`,
        markup`<table>${row("package", finding.package)}${fields}</table>`,
        ...failures.slice(0, MOST_OUTPUTS).map((group) => failureDetails(group, names)),
      ];
    }),
    ...unexplained.map((group) => failureDetails(group, names)),
    ...(quiet.length > 0
      ? [
          markup`<details><summary>Nothing new was seen in ${count(quiet.length, "version")}</summary>${some(quiet, 500)}</details>`,
        ]
      : []),
    ...(inFull ? comparisonsOf(report, 20) : []).map(
      ({ title, rows }) =>
        markup`<h3>Compared ${title}</h3><table>${rows.map(([label, text]) => row(label, text))}</table>`,
    ),
    ...(inFull ? gridsOf(report, names) : []).map(gridTable),
    ...consumerTablesOf(report, 50).map(consumerTable),
    ...skipsOf(report).map(
      ({ reason, projects }) => markup`<p>${EMOJI.skipped} Skipped ${count(projects.length, "project")}: ${reason}</p>`,
    ),
    ...(audit.length > 0 ? [markup`<details><summary>Install audit</summary><table>${audit}</table></details>`] : []),
    markup`<p><sub>${[`pkgtest ${report.pkgtestVersion}`, ...settings].join(" · ")}</sub></p>`,
  ];
}

/** The rest of a long table would leave no room for the findings. */
function reviewTables(rows: ReviewRow[]): Markup[] {
  const shown = rows
    .slice(0, MOST_REVIEW_ROWS)
    .map(
      ({ mark, title, text }) => markup`<tr><td>${EMOJI[mark]}</td><td><code>${title}</code></td><td>${text}</td></tr>`,
    );
  const rest =
    rows.length > shown.length && markup`<p>The log has ${count(rows.length - shown.length, "more version")}.</p>`;
  return rows.length > 0 ? [markup`<table>${shown}</table>${rest}`] : [];
}

function gridTable({ title, columns, rows }: Grid): Markup {
  const head = columns.map((column) => markup`<th>${column}</th>`);
  const body = rows.map(({ label, cells }) => {
    const data = cells.map((cell) => markup`<td>${cell && `${EMOJI[cell.mark]} ${cell.text}`}</td>`);
    return markup`<tr><th align="left">${label}</th>${data}</tr>`;
  });
  return markup`<table><tr><th align="left"><code>${title}</code></th>${head}</tr>${body}</table>`;
}

function consumerTable({ title, columns, rows, more }: ConsumerTable): Markup {
  const head = columns.map((column) => markup`<th>${column}</th>`);
  const body = rows.map(({ subpath, cells }) => {
    const data = cells.map(
      (cell) =>
        markup`<td>${cell && markup`${EMOJI[cell.mark]} <code>${cell.file}</code>${cell.size && markup`<br><sub>${cell.size}</sub>`}`}</td>`,
    );
    return markup`<tr><th align="left"><code>${subpath}</code></th>${data}</tr>`;
  });
  const rest = more > 0 && markup`<p>The HTML and JSON reports have ${count(more, "more entry point")}.</p>`;
  return markup`<details><summary>${title}</summary><table><tr><td></td>${head}</tr>${body}</table>${rest}</details>`;
}

function failureDetails([{ project, test }, ...alike]: Group<Failure>, names: ProjectNames): Markup {
  const place = joinPresent([names.full(project), alike.length > 0 && `and ${alike.length} more like it`]);
  const output = joinPresent([excerpt(withoutRuntime(test.output), SHORT).join("\n"), testNote(test)], "\n\n");
  return markup`<details><summary><code>${testName(test)}</code> with ${place}</summary><pre>${output}</pre></details>`;
}

function row(label: string, content: Content): Markup {
  return markup`<tr><th align="left">${label}</th><td>${content}</td></tr>`;
}
