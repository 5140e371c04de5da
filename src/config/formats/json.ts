import { messageOf } from "../../base/errors.js";
import { INPUT_LIMITS } from "../../base/input-limits.js";
import { placeOf } from "./document.js";
import { tooDeep } from "./nesting.js";
import { lineAt } from "./read-text.js";
import { syntaxError } from "./syntax-error.js";

/** `JSON.parse`, with the line in its error and none of the file's text, which may hold secrets. */
export function parseJson(text: string, file: string): unknown {
  assertShallow(text, file);
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = messageOf(error).replace(/(?: in JSON)? at position.*|, (?:\.\.\.)?".*is not valid JSON$/s, "");
    throw syntaxError(
      { file, text, line: lineAt(text, faultOffset(text)) },
      `this is not valid JSON (${text.trim() ? cause : "the file is empty"})`,
      "Fix that line. JSON takes straight double quotes, and no comments or trailing commas.",
    );
  }
}

/** It reads the text, since millions of levels take long to parse. */
function assertShallow(text: string, file: string): void {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at += 1) {
    const character = text[at];
    if (character === '"') inString = !inString;
    else if (inString) at += character === "\\" ? 1 : 0;
    else if (character === "}" || character === "]") depth -= 1;
    else if (character === "{" || character === "[") depth += 1;
    if (depth > INPUT_LIMITS.nesting) throw tooDeep(placeOf(file, lineAt(text, at)));
  }
}

/** V8 gives no position for some faults, so find the longest start of the text that is merely unfinished. */
function faultOffset(text: string): number {
  let [good, bad] = [0, text.trimEnd().length + 1];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (couldContinue(text.slice(0, middle))) good = middle;
    else bad = middle;
  }
  return good;
}

function couldContinue(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (error) {
    const position = messageOf(error).match(/at position (\d+)/)?.[1];
    return position ? Number(position) >= start.length : messageOf(error).startsWith("Unexpected end");
  }
}
