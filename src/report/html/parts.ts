// Small pieces that the sections of the page share.
import type { ProjectResult, Report, TestResult } from "../../model/report.js";
import { type Content, type Markup, markup } from "../markup.js";
import { excerpt, LONG } from "../view/excerpt.js";
import { clip, type Mark, nameProjects, type ProjectNames, SYMBOLS } from "../view/words.js";

/** What every section needs. Ids in the page are made of numbers, never of the report's text. */
export interface Page {
  report: Report;
  names: ProjectNames;
  idOf(project: ProjectResult): string;
  output(text: string): Content;
}

/** All output in a page stays near this many characters, so that a browser can still open it. */
const OUTPUT_BUDGET = 16_000_000;
const LEAST_OUTPUT = 300;
const MOST_LINKS = 12;
const MARK_NAMES: Record<Mark, string> = {
  passed: "passed",
  failed: "failed",
  skipped: "skipped",
  error: "did not finish",
  warning: "warning",
  note: "note",
};

export function openPage(report: Report): Page {
  const numbers = new Map(report.projects.map((project, index) => [project, index]));
  const outputs = report.projects.flatMap(({ tests }) => tests.filter((test) => test.output)).length;
  const share = Math.max(LEAST_OUTPUT, Math.floor(OUTPUT_BUDGET / (outputs || 1)));
  return {
    report,
    names: nameProjects(report.projects),
    idOf: (project) => `project-${numbers.get(project)}`,
    output(text) {
      const shown = clip(excerpt(text, LONG).join("\n"), share);
      return shown && markup`<pre class="output" tabindex="0">${shown}</pre>`;
    },
  };
}

export function badge(mark: Mark): Markup {
  return markup`<span class="badge ${mark}" role="img" aria-label="${MARK_NAMES[mark]}">${SYMBOLS[mark]}</span>`;
}

export function testMark({ status, excusedAs }: TestResult): Mark {
  return excusedAs === "warning" ? "warning" : status;
}

/** Labelled values. One without a value is left out. */
export function fields(entries: [label: string, value: Content][]): Content {
  const rows = entries.map(([label, value]) => value && markup`<dt>${label}</dt><dd>${value}</dd>`);
  return rows.some(Boolean) && markup`<dl>${rows}</dl>`;
}

/** One click selects all of it. */
export function copyable(text: string | undefined): Content {
  return text && markup`<code class="copy">${text}</code>`;
}

export function projectLinks(projects: ProjectResult[], { names, idOf }: Page): Content {
  const links = projects.map((project) => markup`<a class="chip" href="#${idOf(project)}">${names.full(project)}</a> `);
  if (links.length <= MOST_LINKS) return links.length > 0 && links;
  return markup`${links.slice(0, MOST_LINKS)}<span class="quiet">and ${links.length - MOST_LINKS} more</span>`;
}
