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
