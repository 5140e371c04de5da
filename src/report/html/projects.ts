import type { ProjectResult, TestResult } from "../../model/report.js";
import { type Content, type Markup, markup } from "../markup.js";
import { auditOf } from "../view/audit.js";
import { outcomeOf } from "../view/grid.js";
import { duration, joinPresent, some, testName, testNote } from "../view/words.js";
import { badge, copyable, fields, type Page, testMark } from "./parts.js";

const MOST_AUDIT_LINES = 50;

export function projectsSection(page: Page): Content {
  const projects = page.report.projects.map((project) => projectDetails(project, page));
  return projects.length > 0 && markup`<div class="card list">${projects}</div>`;
}

function projectDetails(project: ProjectResult, page: Page): Markup {
  const { node, packageManager, packageManagerVersion, moduleType, image, error } = project;
  const { mark, text } = outcomeOf([project]);
  const facts = fields([
    ["skipped", project.reason],
    ["trouble", error && joinPresent([error.message, error.hint], "\n")],
    ["runs", `Node ${node}, ${packageManager} ${packageManagerVersion}, ${moduleType}`],
    ["image", image && `${image.name} (source: ${image.source})`],
    ...auditOf([project]).map(({ label, lines }): [string, string] => [label, some(lines, MOST_AUDIT_LINES, "\n")]),
    ["rerun", copyable(project.rerun)],
  ]);
  const firstFailure = project.tests.find(({ status }) => status === "failed");
  const tests = project.tests.map((test) => testRow(test, test === firstFailure, page));
  return markup`<details class="project" id="${page.idOf(project)}">
<summary>${badge(mark)}<span class="name">${page.names.full(project)}</span><span class="quiet">${text}</span>
<span class="time">${project.status !== "skipped" && duration(project.durationMs)}</span></summary>
<div class="inside">${facts}${tests.length > 0 && markup`<div class="list tests">${tests}</div>`}
<a class="back" href="#matrix">Back to the matrix</a></div></details>\n`;
}

function testRow(test: TestResult, isOpen: boolean, page: Page): Markup {
  const line = markup`${badge(testMark(test))}<code class="name">${testName(test)}</code>
<span class="time">${duration(test.durationMs)}</span>`;
  const output = page.output(test.output);
  const facts = fields([
    ["result", testNote(test)],
    ["log", copyable(test.log)],
    ["rerun", test.status === "failed" && copyable(test.rerun)],
  ]);
  if (!output && !facts) return markup`<div class="row">${line}</div>\n`;
  return markup`<details${isOpen && " open"}><summary>${line}</summary><div class="inside">${output}${facts}</div></details>\n`;
}
