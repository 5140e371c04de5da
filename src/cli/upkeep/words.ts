import { count } from "../../report/view/words.js";

export function size(bytes: number): string {
  const megabytes = bytes / 1024 ** 2;
  if (megabytes >= 1024) return `${(megabytes / 1024).toFixed(1)} GB`;
  return megabytes >= 1 ? `${Math.round(megabytes)} MB` : `${Math.ceil(bytes / 1024)} KB`;
}

export function day(timeMs: number): string {
  const days = Math.floor((Date.now() - timeMs) / (24 * 60 * 60 * 1000));
  return days < 1 ? "today" : `${count(days, "day")} ago`;
}

/** The first column is aligned left, and the others, which hold amounts, right. */
export function table(rows: string[][]): string[] {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widthOf(0)) : cell.padStart(widthOf(column));
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}
