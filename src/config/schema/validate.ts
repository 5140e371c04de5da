import type * as z from "zod";
import { PkgtestError } from "../../base/errors.js";
import { nearest } from "../../base/nearest.js";
import { isRecord } from "../../base/records.js";
import { sanitiseLine } from "../../base/sanitise.js";
import { type Document, type KeyPath, keyName, placeOf, quoted } from "../formats/document.js";

const MAX_SHOWN = 10;
const KINDS: Record<string, string> = { object: "keys with values", record: "keys with values", array: "a list" };

export interface Dialect {
  /** The next step after an error. */
  hint: string;
  /** The full name of a key that is valid somewhere else. */
  homeOf?(key: string): string | undefined;
  /** With this, an unknown key is reported here and skipped. */
  onUnknownKey?(message: string): void;
}

interface Fault {
  path: KeyPath;
  text: string;
  isUnknownKey?: boolean;
}

/** The document's settings, or an error that gives each fault with its line. */
export function validate<Output>(schema: z.ZodType<Output>, document: Document, dialect: Dialect): Output {
  const check = (value: unknown): { data?: Output; faults: Fault[] } => {
    const { data, error } = schema.safeParse(value, { reportInput: true });
    return { data, faults: error?.issues.flatMap((issue) => faultsOf(issue, [], dialect)) ?? [] };
  };
  const value = withoutBlanks(document.value ?? {});
  let { data, faults } = check(value);
  if (dialect.onUnknownKey && faults.length > 0 && faults.every(({ isUnknownKey }) => isUnknownKey)) {
    for (const line of describe(faults, document)) dialect.onUnknownKey(line);
    for (const { path } of faults) remove(value, path);
    ({ data, faults } = check(value));
  }
  if (data !== undefined) return data;
  throw new PkgtestError(describe(faults, document).join("\n"), dialect.hint);
}

function describe(faults: Fault[], document: Document): string[] {
  // An unknown key is often the cause of the other faults, so it is never the one to be left out.
  const lines = faults
    .toSorted((a, b) => Number(b.isUnknownKey ?? 0) - Number(a.isUnknownKey ?? 0))
    .slice(0, MAX_SHOWN)
    .map(({ path, text }) => ({ line: document.lineOf(path), text }))
    .sort((a, b) => (a.line ?? 0) - (b.line ?? 0))
    .map(({ line, text }) => sanitiseLine(`${placeOf(document.file, line)}: ${text}`));
  return faults.length > MAX_SHOWN ? [...lines, `${document.file} has ${faults.length - MAX_SHOWN} more.`] : lines;
}

function remove(value: unknown, [key = "", ...rest]: KeyPath): void {
  if (typeof value !== "object" || !value) return;
  if (rest.length === 0) Reflect.deleteProperty(value, key);
  else remove(Reflect.get(value, key), rest);
}

/** A key with nothing after it is unset, except those whose presence alone says something. */
function withoutBlanks(value: unknown, key = ""): unknown {
  if (value === null) return ["binTests", "checks", "typescript"].includes(key) ? {} : key ? undefined : null;
  if (["packageJson", "yarnrc", "config"].includes(key)) return value;
  if (Array.isArray(value)) return value.map((item) => withoutBlanks(item));
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, withoutBlanks(item, name)]));
}

function faultsOf(issue: z.core.$ZodIssue, parent: KeyPath, dialect: Dialect): Fault[] {
  const path = [...parent, ...issue.path];
  if (issue.code === "unrecognized_keys") {
    const valid = issue.message.split(" ");
    return issue.keys.map((key) => {
      const meant = nearest(key, valid);
      const home = dialect.homeOf?.(key);
      const advice = home
        ? `It belongs at ${home}.`
        : meant
          ? `Did you mean "${meant}"?`
          : `Valid keys: ${valid.join(", ")}.`;
      return {
        path: [...path, key],
        text: `unknown key ${shown(keyName([...path, key]))}. ${advice}`,
        isUnknownKey: true,
      };
    });
  }
  if (issue.code === "invalid_union") {
    // The user meant the alternative that has the shape of what they wrote. Failing that, describe the plainest.
    const meant = issue.errors.find((issues) => !isWrongShape(issues));
    const inner = meant ?? (issue.message.startsWith("expected") ? undefined : plainest(issue.errors));
    if (inner) return inner.flatMap((each) => faultsOf(each, path, dialect));
  }
  const name = keyName(path) || "the file";
  if (issue.code === "invalid_key") return [{ path, text: `${name}: this is not a valid name.` }];
  const isKind = issue.code === "invalid_type" && !issue.message.startsWith("expected");
  const message = isKind ? `expected ${KINDS[issue.expected] ?? "text"}` : issue.message;
  const got = message.startsWith("expected") ? `, but got ${shown(issue.input)}` : "";
  return [{ path, text: `${name}: ${message}${got}.` }];
}

function isWrongShape(issues: z.core.$ZodIssue[]): boolean {
  return issues.some((issue) => {
    if (issue.path.length > 0) return false;
    if (issue.code === "invalid_union") return issue.errors.every(isWrongShape);
    return issue.code === "invalid_type" || issue.message === "expected a function";
  });
}

function plainest(alternatives: z.core.$ZodIssue[][]): z.core.$ZodIssue[] | undefined {
  return alternatives.find(([issue]) => !(issue?.code === "invalid_type" && issue.expected === "array"));
}

function shown(value: unknown): string {
  if (value === undefined || value === null) return "nothing";
  if (Array.isArray(value)) return value.length > 0 ? "a list" : "an empty list";
  if (typeof value === "function") return "a function";
  if (typeof value === "object") return "keys with values";
  return typeof value === "string" ? quoted(value) : String(value);
}
