import { type Content, type Markup, markup } from "../markup.js";
import { type Cell, gridsOf } from "../view/grid.js";
import { skipsOf } from "../view/not-run.js";
import { SYMBOLS } from "../view/words.js";
import { badge, type Page, projectLinks } from "./parts.js";

export function matrixSection(page: Page): Content {
  const tables = gridsOf(page.report, page.names).map(({ title, columns, rows }) => {
    const body = rows.map(({ label, cells }) => {
      const data = cells.map((cell) => markup`<td>${cell && cellLink(cell, page)}</td>`);
      return markup`<tr><th scope="row">${label}</th>${data}</tr>\n`;
    });
    return markup`<div class="card scroll"><table class="matrix"><caption>${title}</caption>
<thead><tr><td></td>${columns.map((column) => markup`<th scope="col">${column}</th>`)}</tr></thead>
<tbody>${body}</tbody></table></div>`;
  });
  const skips = skipsOf(page.report).map(
    ({ reason, projects }) =>
      markup`<p class="aside">${badge("skipped")} ${reason} ${projectLinks(projects, page)}</p>`,
  );
  return tables.length > 0 && [tables, skips];
}

/** It leads to the cell's worst project, and opens the others with it. */
function cellLink({ mark, text, projects }: Cell, { names, idOf }: Page): Markup {
  const worst = projects.find(({ status }) => status === mark) ?? projects[0];
  return markup`<a class="cell ${mark}" href="#${idOf(worst)}" data-opens="${projects.map(idOf).join(" ")}"
aria-label="${names.full(worst)}: ${text}">${SYMBOLS[mark]} ${text}</a>`;
}
