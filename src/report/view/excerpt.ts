import { clip, count } from "./words.js";

export interface ExcerptSize {
  head: number;
  tail: number;
  lineLength: number;
}

export const SHORT: ExcerptSize = { head: 8, tail: 14, lineLength: 300 };
export const LONG: ExcerptSize = { head: 60, tail: 140, lineLength: 1000 };

/** The start and the end of some output, bounded in lines and in their length. */
export function excerpt(output: string, { head, tail, lineLength }: ExcerptSize): string[] {
  const text = output.trimEnd().replace(/^\n+/, "");
  const lines = text ? text.split("\n") : [];
  const hidden = lines.length - head - tail;
  const kept = hidden > 1 ? [...lines.slice(0, head), `… ${count(hidden, "line")} …`, ...lines.slice(-tail)] : lines;
  return kept.map((line) => clip(line, lineLength).replaceAll("\t", "  ").trimEnd());
}

/** Without the stack frames inside Node and Yarn's loader, which would crowd out the lines that say what happened. */
export function withoutRuntimeFrames(output: string): string {
  return output
    .split("\n")
    .flatMap((line) => {
      if (!/^ +at /.test(line) || !/[ (]node:|\/\.pnp\.(cjs|loader\.mjs):/.test(line)) return [line];
      // Node opens the error's properties at the end of the last frame.
      return line.endsWith(" {") ? ["{"] : [];
    })
    .join("\n")
    .replace(/\n{3,}/g, "\n\n");
}
