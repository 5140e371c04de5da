import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { clip, count } from "./words.js";

export interface ExcerptSize {
  head: number;
  tail: number;
  lineLength: number;
}

export const BRIEF: ExcerptSize = { head: 5, tail: 5, lineLength: 220 };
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

/** Where Node says an error was thrown, with that line and a caret, when the place is inside Node or Yarn's loader. */
const RUNTIME_PLACE = /^(?:node:\S+|\S*\/\.pnp\.(?:cjs|loader\.mjs)):\d+\n.*\n *\^+ *\n/gm;
const RUNTIME_FRAME = /[ (]node:|\/\.pnp\.(?:cjs|loader\.mjs):|\/\.pkgtest\//;
/** The probes in a require stack, and Yarn's long name for the package that the line before has named. */
const BOOKKEEPING = /^(?:- \S*\/\.pkgtest\/\S+|Required by: \S+@(?:file|virtual):.*)\n/gm;
/** The manager's own way to an installed package. */
const STORE = new RegExp(`(?:file://)?${SANDBOX_PATHS.scratch}/[^\\s'"()]{0,500}/(?=node_modules/)`, "g");

/** Without what a crash prints of Node, Yarn's loader and pkgtest's probes, which would crowd out the lines that say what happened. */
export function withoutRuntime(output: string): string {
  return output
    .replace(RUNTIME_PLACE, "")
    .replace(BOOKKEEPING, "")
    .replace(STORE, "")
    .replace(/\n\nNode\.js v[\d.]+\n?$/, "")
    .split("\n")
    .flatMap((line) => {
      if (!/^ +at /.test(line) || !RUNTIME_FRAME.test(line)) return [line];
      // Node opens the error's properties at the end of the last frame.
      return line.endsWith(" {") ? ["{"] : [];
    })
    .join("\n")
    .replace(/\n{3,}/g, "\n\n");
}
