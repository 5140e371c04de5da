import type { ConsumerTable } from "../view/consumers.js";
import { clip, count } from "../view/words.js";
import type { Style } from "./style.js";
import { pad, widthOf } from "./wrap.js";

const WIDEST_CELL = 40;

/** A line for each entry point and consumer, since a terminal has no room for a column each. */
export function consumerLines({ title, columns, rows, more }: ConsumerTable, style: Style): string[] {
  const lines = rows.flatMap(({ subpath, cells }) =>
    cells
      .flatMap((cell, index) => (cell ? [{ cell, column: columns[index] ?? "" }] : []))
      .map(({ cell: { mark, file, size = "" }, column }, index) => [
        index === 0 ? clip(subpath, WIDEST_CELL) : "",
        `${style.symbol(mark)} ${column}`,
        clip(file, WIDEST_CELL),
        style.dim(size),
      ]),
  );
  const widths = [0, 1, 2].map((index) => Math.max(...lines.map((line) => widthOf(line[index] ?? ""))) + 2);
  return [
    style.bold(title),
    ...lines.map((line) => `  ${line.map((text, index) => pad(text, widths[index] ?? 0)).join("")}`.trimEnd()),
    ...(more > 0 ? [style.dim(`  and ${count(more, "more entry point")}, which the HTML and JSON reports have`)] : []),
  ];
}
