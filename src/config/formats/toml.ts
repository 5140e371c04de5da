import { parse, TomlError } from "smol-toml";
import { messageOf } from "../../base/errors.js";
import { INPUT_LIMITS } from "../../base/input-limits.js";
import { type Document, placeOf, searchLines } from "./document.js";
import { assertBounded, tooDeep } from "./nesting.js";
import { syntaxError } from "./syntax-error.js";

export function parseToml(text: string, file: string): Document {
  const value = parseValue(text, file);
  assertBounded(value, file);
  return { file, value, lineOf: searchLines(text) };
}

function parseValue(text: string, file: string): unknown {
  try {
    return parse(text, { integersAsBigInt: "asNeeded", maxDepth: INPUT_LIMITS.nesting });
  } catch (error) {
    const line = error instanceof TomlError ? error.line : undefined;
    // The rest of the library's message quotes the file, which may hold secrets.
    const cause = messageOf(error).split("\n")[0]?.replace("Invalid TOML document: ", "");
    if (cause?.includes("excessively nested")) throw tooDeep(placeOf(file, line));
    throw syntaxError(
      { file, text, line },
      `this is not valid TOML: ${cause}`,
      "Fix that line. Text needs straight quotes around it.",
    );
  }
}
