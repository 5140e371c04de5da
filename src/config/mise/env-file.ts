// The files that mise's `_.file` names: dotenv, JSON, YAML or TOML.
import path from "node:path";
import { PkgtestError } from "../../base/errors.js";
import { isRecord } from "../../base/records.js";
import { parseJson } from "../formats/json.js";
import { lineAt, readText } from "../formats/read-text.js";
import { expandDollars } from "./template.js";

export interface EnvFileScope {
  /** Counts a value of the file itself against the limit on expansion, and returns it. */
  count(value: string | undefined): string | undefined;
  inherited(name: string): string | undefined;
  /** What mise has set so far. A file sees it only with `expand = true`. */
  earlier?(name: string): string | undefined;
}

/** Undefined for a file that is encrypted with sops, which only mise can read. A missing file is empty. */
export async function readEnvFile(file: string, scope: EnvFileScope): Promise<Map<string, string> | undefined> {
  const text = readText(file);
  if (text === undefined) return new Map();
  const data = await parseStructured(text, file);
  if (data === undefined) return parseDotenv(text, file, scope);
  if (isRecord(data) && data.sops) return undefined;
  if (!isRecord(data) || Object.values(data).some((value) => typeof value === "object")) {
    throw new PkgtestError(`${file} must hold names with plain values.`, "Remove its lists, nested values and nulls.");
  }
  const values = new Map<string, string>();
  const { earlier } = scope;
  for (const [name, value] of Object.entries(data)) {
    const lookUp = (other: string): string | undefined => scope.count(values.get(other)) ?? earlier?.(other);
    values.set(name, earlier ? expandDollars(String(value), lookUp) : String(value));
  }
  return values;
}

async function parseStructured(text: string, file: string): Promise<unknown> {
  const extension = path.extname(file);
  if (extension === ".json") return parseJson(text, file);
  if (extension === ".toml") return (await import("../formats/toml.js")).parseToml(text, file).value;
  if (extension === ".yaml" || extension === ".yml")
    return (await import("../formats/yaml.js")).parseYaml(text, file).value ?? {};
  return undefined;
}

const PIECE = /'([^']*)'|"((?:\\[\s\S]|[^"\\])*)"|((?:\\.|[^\s'"\\])+|[^\S\n]+(?=[^\s#]))/y;
const BLANK = /(?:\s|#.*)*/y;
const NAME = /(?:export[^\S\n]+)?([A-Za-z_][\w.]*)[^\S\n]*=(?:[^\S\n]+#.*|[^\S\n]*)/y;

function parseDotenv(text: string, file: string, scope: EnvFileScope): Map<string, string> {
  const values = new Map<string, string>();
  // As in mise, an inherited variable beats an earlier line, and an unset one is empty.
  const lookUp = (name: string): string =>
    scope.inherited(name) ?? scope.count(values.get(name)) ?? scope.earlier?.(name) ?? "";
  let offset = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    offset += match?.[0].length ?? 0;
    return match;
  };

  for (take(BLANK); offset < text.length; take(BLANK)) {
    const name = take(NAME)?.[1];
    let value = "";
    for (let match = name && take(PIECE); match; match = take(PIECE)) {
      const [, literal, quoted, bare] = match;
      value += literal ?? substitute(quoted ?? bare ?? "", lookUp);
    }
    if (!name || !take(/[^\S\n]*(?:#.*)?(?:\n|$)/y)) {
      const hint = "Write each line as NAME=value, and close every quote.";
      throw new PkgtestError(`${file}:${lineAt(text, offset)}: this is not a valid dotenv line.`, hint);
    }
    values.set(name, value);
  }
  return values;
}

function substitute(text: string, lookUp: (name: string) => string): string {
  return text.replace(
    /\\([\\'"$ n])|\$\{([^}]*)\}|\$([A-Za-z0-9]+)/g,
    (_, escaped?: string, braced?: string, bare = "") => {
      if (escaped) return escaped === "n" ? "\n" : escaped;
      return lookUp(braced ?? bare);
    },
  );
}
