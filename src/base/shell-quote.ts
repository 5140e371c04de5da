import type { Environment } from "./environment.js";

/** One word of a POSIX shell command that stays text whatever it holds. */
function shellQuote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function shellCommand(words: readonly string[]): string {
  return words.map(shellQuote).join(" ");
}

/** A command for the user to paste into their own shell. On Windows that is PowerShell or cmd.exe, but for Git Bash. */
export function commandToPaste(
  words: readonly string[],
  { platform, variables }: Pick<Environment, "platform" | "variables"> = {
    platform: process.platform,
    variables: process.env,
  },
): string {
  return platform === "win32" && !variables.MSYSTEM ? words.map(windowsQuote).join(" ") : shellCommand(words);
}

/**
 * cmd.exe knows no single quotes, so this uses double ones, and escapes what PowerShell would still act on. A word
 * with such a character is then misspelt for cmd.exe, but is text in both.
 */
function windowsQuote(word: string): string {
  if (/^[\w+=:./\\-]+$/.test(word)) return word;
  const escaped = word.replace(/[`$\u201c-\u201e]/g, "`$&").replaceAll('"', '""');
  // A program reads a backslash before a quote as an escape.
  return `"${escaped.replace(/(\\+)("|$)/g, "$1$1$2")}"`;
}
