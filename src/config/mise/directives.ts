// Turns the tables of one mise file into the steps that they stand for, in order.
import { PkgtestError } from "../../base/errors.js";
import { isRecord } from "../../base/records.js";
import { keyName, placeOf } from "../formats/document.js";
import { locatorOf, type Origin } from "../settings.js";
import { type MiseFile, readMiseToml } from "./files.js";

export type Directive = Step & { origin: Origin; root: string; redact?: boolean; late?: boolean };

type Step =
  | { kind: "set" | "default"; name: string; template: string }
  | { kind: "unset"; name: string }
  | { kind: "require"; name: string; help?: string }
  | { kind: "file" | "path"; template: string; expand?: boolean }
  /** A script, a plugin or an encrypted value. */
  | { kind: "code"; text: string };

export interface MiseTables {
  env: Directive[];
  vars: Directive[];
  /** Patterns of names whose values are secret. */
  redactions: string[];
}

export async function readTables({ file, root, scope }: MiseFile): Promise<MiseTables> {
  const document = await readMiseToml(file);
  const { value } = document;
  const locate = locatorOf(document, scope);
  const directivesOf = (table: string, tables: unknown): Directive[] =>
    linesOf(table, tables).flatMap(({ keys, written }) => {
      const [, name, special] = keys;
      const steps = special ? specialSteps(special, written) : name && variableStep(name, written);
      const origin = locate(keys);
      if (steps) return [steps].flat().map((step) => ({ ...step, ...optionsOf(written), root, origin }));
      throw new PkgtestError(
        `${placeOf(file, origin.line)}: mise does not take this value for ${keyName(keys)}.`,
        "Write text in quotes, a whole number, false, or a table with value, default or required.",
      );
    });
  // These are older spellings of `_.file` and `_.path`.
  const older = { _: { path: value.env_path ?? [], file: [value.env_file ?? [], value.dotenv ?? []].flat() } };
  return {
    env: [...directivesOf("env_file", older), ...directivesOf("env", value.env)],
    vars: directivesOf("vars", value.vars),
    redactions: [value.redactions ?? []].flat().map(String),
  };
}

/** One for each variable, and for each item of a key under `_`. `[[env]]` is a list of tables. */
function linesOf(table: string, tables: unknown): { keys: string[]; written: unknown }[] {
  return [tables ?? []].flat().flatMap((pairs) => {
    if (!isRecord(pairs)) return [{ keys: [table], written: pairs }];
    return Object.entries(pairs).flatMap(([name, written]) => {
      if (!(["_", "mise"].includes(name) && isRecord(written))) return [{ keys: [table, name], written }];
      const items = Object.entries(written).flatMap(([key, many]) => [many].flat().map((one) => ({ key, one })));
      return items.map(({ key, one }) => ({ keys: [table, name, key], written: one }));
    });
  });
}

function scalarText(value: unknown): string | undefined {
  // A fraction is refused, as in mise: 1.10 would arrive as 1.1.
  return ["string", "boolean", "bigint"].includes(typeof value) || Number.isInteger(value) ? String(value) : undefined;
}

function variableStep(name: string, written: unknown): Step | undefined {
  const table = isRecord(written) ? written : { value: written };
  if (table.value === false) return { kind: "unset", name };
  if (table.age) return { kind: "code", text: `${name}, an encrypted value` };
  if (table.required)
    return { kind: "require", name, help: table.required === true ? undefined : String(table.required) };
  const template = scalarText(table.value ?? table.default);
  return template === undefined ? undefined : { kind: "value" in table ? "set" : "default", name, template };
}

function specialSteps(key: string, item: unknown): Step[] {
  if (key !== "file" && key !== "path") return [{ kind: "code", text: `_.${key} = ${asText(item)}` }];
  const table = isRecord(item) ? item : { path: item };
  const paths = [table.path ?? table.paths ?? table.value ?? table.values ?? []].flat();
  return paths.map((each) => ({ kind: key, template: String(each), expand: table.expand === true }));
}

function asText(value: unknown): string {
  return JSON.stringify(value, (_, each) => (typeof each === "bigint" ? String(each) : each));
}

/** With `tools = true`, mise evaluates a directive after all the others. */
function optionsOf(written: unknown): { redact?: boolean; late?: boolean } {
  if (!isRecord(written)) return {};
  return { redact: typeof written.redact === "boolean" ? written.redact : undefined, late: written.tools === true };
}
