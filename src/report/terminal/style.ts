import picocolors from "picocolors";
import { type Mark, SYMBOLS } from "../view/words.js";
import { hang, pad } from "./wrap.js";

export type Style = ReturnType<typeof createStyle>;

const LABEL_WIDTH = 9;

/** `columns` is infinite where the output is no terminal: a log is searched by line, so nothing is wrapped. */
export function createStyle(colours: boolean, columns: number) {
  const { bold, dim, red, green, yellow, cyan, magenta } = picocolors.createColors(colours);
  const paints = { passed: green, failed: red, skipped: dim, error: magenta, warning: yellow, note: cyan };
  const label = (text: string): string => `  ${pad(dim(text), LABEL_WIDTH)}`;
  return {
    colours,
    columns,
    bold,
    dim,
    cyan,
    paint: (mark: Mark, text: string): string => paints[mark](text),
    symbol: (mark: Mark): string => paints[mark](SYMBOLS[mark]),
    hang: (lead: string, text: string): string[] => hang(lead, text, columns),
    field: (name: string, text: string): string[] => hang(label(name), text, columns),
    /** A field to be copied, such as a command, which is never wrapped. */
    verbatim: (name: string, text: string): string[] => hang(label(name), text, Number.POSITIVE_INFINITY),
  };
}
