import type { Cell, Grid } from "../view/grid.js";
import { clip, SYMBOLS } from "../view/words.js";
import type { Style } from "./style.js";
import { pad, widthOf } from "./wrap.js";

const GAP = 2;
const WIDEST_LABEL = 40;

/** Columns that do not fit go into another table below. */
export function gridLines({ title, columns, rows }: Grid, style: Style): string[] {
  const table = [
    ["", ...columns.map((column) => style.dim(column))],
    ...rows.map(({ label, cells }) => [clip(label, WIDEST_LABEL), ...cells.map((cell) => cellText(cell, style))]),
  ];
  const widest = (texts: string[]): number => texts.reduce((most, text) => Math.max(most, widthOf(text)), 0) + GAP;
  const labelWidth = widest(table.map(([label = ""]) => label));
  const cellWidth = widest(table.flatMap((row) => row.slice(1)));
  const perTable = Math.max(1, Math.floor((Math.min(style.columns, 120) - labelWidth) / cellWidth));
  const lines = [style.bold(title)];
  for (let start = 0; start < columns.length; start += perTable) {
    if (start > 0) lines.push("");
    for (const [label = "", ...cells] of table) {
      const shown = cells.slice(start, start + perTable).map((cell) => pad(cell, cellWidth));
      lines.push(`  ${pad(label, labelWidth)}${shown.join("")}`.trimEnd());
    }
  }
  return lines;
}

function cellText(cell: Cell | undefined, style: Style): string {
  if (!cell) return style.dim("·");
  if (cell.mark === "passed") return `${style.symbol("passed")} ${cell.text}`;
  return style.paint(cell.mark, `${SYMBOLS[cell.mark]} ${cell.text}`);
}
