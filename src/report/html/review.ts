import { type Content, markup } from "../markup.js";
import { reviewRowsOf } from "../view/review.js";
import { badge, type Page } from "./parts.js";

export function reviewSection({ report }: Page): Content {
  const rows = reviewRowsOf(report).map(
    ({ mark, title, text }) => markup`<tr><td>${badge(mark)}</td><td><code>${title}</code></td><td>${text}</td></tr>\n`,
  );
  return (
    rows.length > 0 &&
    markup`<div class="card"><table class="audit"><caption>Versions, the worst first</caption><tbody>${rows}</tbody></table></div>`
  );
}
