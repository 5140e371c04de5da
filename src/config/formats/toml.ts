import { parse, TomlError } from "smol-toml";
import { messageOf } from "../../base/errors.js";
import { type Document, searchLines } from "./document.js";
import { syntaxError } from "./syntax-error.js";

export function parseToml(text: string, file: string): Document {
  try {
    return { file, value: parse(text, { integersAsBigInt: "asNeeded" }), lineOf: searchLines(text) };
  } catch (error) {
    // The rest of the library's message quotes the file, which may hold secrets.
    const cause = messageOf(error).split("\n")[0]?.replace("Invalid TOML document: ", "");
    throw syntaxError(
      { file, text, line: error instanceof TomlError ? error.line : undefined },
      `this is not valid TOML: ${cause}`,
      "Mend that line. Text needs straight quotes around it.",
    );
  }
}
