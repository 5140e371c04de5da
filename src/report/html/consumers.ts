import { type Content, markup } from "../markup.js";
import { consumerTablesOf } from "../view/consumers.js";
import { count } from "../view/words.js";
import { badge, type Page } from "./parts.js";

const MOST_ROWS = 500;

export function consumersSection({ report }: Page): Content {
  const tables = consumerTablesOf(report, MOST_ROWS).map(({ title, columns, rows, more }) => {
    const body = rows.map(({ subpath, cells }) => {
      const data = cells.map(
        (cell) =>
          markup`<td>${cell && markup`${badge(cell.mark)} <code>${cell.file}</code>${cell.size && markup`<br><span class="quiet">${cell.size}</span>`}`}</td>`,
      );
      return markup`<tr><th scope="row"><code>${subpath}</code></th>${data}</tr>\n`;
    });
    const rest = more > 0 && markup`<p class="quiet">The JSON report has ${count(more, "more entry point")}.</p>`;
    return markup`<div class="card scroll"><table class="consumers"><caption>${title}</caption>
<thead><tr><td></td>${columns.map((column) => markup`<th scope="col">${column}</th>`)}</tr></thead>
<tbody>${body}</tbody></table>${rest}</div>`;
  });
  return tables.length > 0 && tables;
}
