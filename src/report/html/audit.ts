import { distinct, groupBy } from "../../base/lists.js";
import type { ProjectResult } from "../../model/report.js";
import { type Content, markup } from "../markup.js";
import { actionsOf, describeAccess, describeAction, targetOf } from "../view/audit.js";
import { clip, count, joinPresent } from "../view/words.js";
import { badge, type Page, projectLinks } from "./parts.js";

const MOST_ROWS = 200;
const MOST_LINKS = 3;

export function auditSection(page: Page): Content {
  if (page.report.projects.every(({ tests }) => tests.length === 0)) return false;
  const code = (text: string): Content => markup`<code>${clip(text, 1000)}</code>`;
  const tables = [
    table("Decoy credentials", ["What happened"], page, ({ audit }) =>
      audit.secretAccess.map((access) => [markup`${badge("failed")} ${describeAccess(access)}`]),
    ),
    table("Network", ["Host", "Phase", "Result"], page, ({ network }) =>
      network.map((attempt) => {
        const result = joinPresent([attempt.allowed ? "allowed" : "blocked", attempt.reason], ": ");
        return [code(targetOf(attempt)), attempt.phase, [badge(attempt.allowed ? "passed" : "warning"), " ", result]];
      }),
    ),
    table("Install scripts", ["Package", "Event", "Command"], page, ({ audit }) =>
      audit.installScripts.flatMap(({ name, version, scripts }) => {
        const known = Object.entries(scripts);
        const entries = known.length > 0 ? known : [["", ""]];
        return entries.map(([event, command = ""]) => [code(`${name}@${version}`), event, code(command)]);
      }),
    ),
    table("Written outside the project", ["File"], page, ({ audit }) => audit.filesWritten.map((file) => [code(file)])),
    table("What the package did", ["What happened"], page, (project) =>
      actionsOf(project).map((action) => [code(describeAction(action))]),
    ),
  ];
  if (tables.some(Boolean)) return tables;
  return markup`<p class="card empty">No install script, network attempt or write outside a project was seen.</p>`;
}

/** Each row once, with the projects that have it. */
function table(title: string, heads: string[], page: Page, rowsOf: (project: ProjectResult) => Content[][]): Content {
  const all = page.report.projects.flatMap((project) => rowsOf(project).map((cells) => ({ project, cells })));
  const groups = groupBy(all, ({ cells }) => cells.join("\n"));
  if (groups.length === 0) return false;
  const rows = groups.slice(0, MOST_ROWS).map((group) => {
    const projects = distinct(group.map(({ project }) => project));
    const links = projectLinks(projects, page);
    const where =
      projects.length > MOST_LINKS
        ? markup`<details><summary>${count(projects.length, "project")}</summary>${links}</details>`
        : links;
    return markup`<tr>${[...group[0].cells, where].map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;
  });
  const hidden = groups.length - rows.length;
  return markup`<div class="card"><table class="audit"><caption>${title}</caption>
<thead><tr>${[...heads, "Seen in"].map((head) => markup`<th scope="col">${head}</th>`)}</tr></thead>
<tbody>${rows}</tbody></table>${hidden > 0 && markup`<p class="aside">${hidden} more are in the JSON report.</p>`}</div>`;
}
