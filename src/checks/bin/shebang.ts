import * as z from "zod";
import { binsOf } from "../../model/package-files.js";
import type { ReadablePackage } from "../../model/suite.js";

const FIRST_LINE_BYTES = 200;

/** Each line is as JSON would write it, so that a carriage return survives sanitising. */
export const firstLines = z.array(z.object({ file: z.string(), line: z.string() }));
export type FirstLines = z.output<typeof firstLines>;

export async function firstLinesOf({ manifest, files, read }: ReadablePackage): Promise<FirstLines | undefined> {
  const bins = new Set(binsOf(manifest, files).values());
  if (bins.size === 0) return undefined;
  return [...(await read((file) => bins.has(file), FIRST_LINE_BYTES))]
    .map(([file, start]) => ({ file, line: JSON.stringify(start.toString().split("\n")[0]).slice(1, -1) }))
    .sort((a, b) => (a.file < b.file ? -1 : 1));
}

export type ShebangFault = "absent" | "byte-order-mark" | "carriage-return" | "arguments" | "fixed-path";

/** What is wrong with the first line of a bin's file, if anything. */
export function shebangFault(file: string, line: string): ShebangFault | undefined {
  if (line.startsWith("\ufeff#!")) return "byte-order-mark";
  // A binary needs none, and a shell runs a shell script that lacks one.
  if (!line.startsWith("#!"))
    return /\0/.test(line) || /\.(sh|bash|exe|cmd|bat|ps1)$/.test(file) ? undefined : "absent";
  if (line.endsWith("\r")) return "carriage-return";
  if (/^#!\s*\S*\/env\s+[^-\s]\S*\s+\S/.test(line)) return "arguments";
  return /^#!\s*(\S*\/)?node(\s|$)/.test(line) ? "fixed-path" : undefined;
}
