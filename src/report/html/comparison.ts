import { type Content, markup } from "../markup.js";
import { comparisonsOf } from "../view/comparison.js";
import { fields, type Page } from "./parts.js";

export function comparisonSection({ report }: Page): Content {
  const cards = comparisonsOf(report, 200).map(
    ({ title, rows }) => markup`<article class="card"><h3>${title}</h3>${fields(rows)}</article>`,
  );
  return cards.length > 0 && cards;
}
