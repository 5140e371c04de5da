// The one place where untrusted text is made safe to show.

const ESCAPE = "\\u001b";
const SEQUENCES = new RegExp(
  [
    `(?:${ESCAPE}\\[|\\u009b)[0-?]*[ -/]*[@-~]`,
    // A string sequence, such as a title or a link. It is bounded so that an open one cannot swallow the output.
    `(?:${ESCAPE}[\\]PX^_]|\\u009d)[^\\u0007${ESCAPE}\\u009c\\n]{0,2048}(?:\\u0007|${ESCAPE}\\\\|\\u009c)`,
    `${ESCAPE}[ -/]*[0-~]`,
  ].join("|"),
  "g",
);
/** Controls other than tab and newline, marks that reorder text, and what XML cannot hold. */
const UNPRINTABLE = /[^\P{Cc}\t\n]|[\p{Cs}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** Drops terminal escapes and control characters. Tabs and line breaks stay. */
export function sanitise(text: string): string {
  return text.replace(SEQUENCES, "").replace(/\r\n?/g, "\n").replace(UNPRINTABLE, "");
}

/** For a name, which must also stay on one line. */
export function sanitiseLine(text: string): string {
  return sanitise(text).replace(/[\t\n]+/g, " ");
}

/** Azure Pipelines and TeamCity act on these anywhere in a log, and cannot be told to stop. */
export function withoutCiCommands(text: string): string {
  return text.replace(/##(vso|teamcity)(?=\[)/gi, "$& ");
}
