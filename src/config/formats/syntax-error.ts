import { PkgtestError } from "../../base/errors.js";
import { sanitiseLine } from "../../base/sanitise.js";
import { placeOf } from "./document.js";

/** What text picks up on its way through a web page, a chat or a word processor. A parser only sees the effect. */
const PASTED: [RegExp, string][] = [
  [/^\s*```/, "Remove the ``` lines: they are Markdown."],
  [/[\u00a0\u2000-\u200d\u202f\u2060\u3000\ufeff]/, "The line has a no-break or invisible space: retype its spaces."],
  [/[\u2018\u2019\u201c\u201d]/, "The line has curly quotes: retype them as straight ones."],
];

export function syntaxError(
  at: { file: string; text: string; line: number | undefined },
  message: string,
  hint: string,
): PkgtestError {
  const written = (at.line && at.text.split("\n")[at.line - 1]) || "";
  const cause = PASTED.find(([pattern]) => pattern.test(written))?.[1];
  return new PkgtestError(sanitiseLine(`${placeOf(at.file, at.line)}: ${message}.`), cause ?? hint);
}
