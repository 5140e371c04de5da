// The kinds of value that settings have, each in the spellings that people use. A message says what was expected.
import * as z from "zod";
import { nearest } from "../base/nearest.js";
import { parseDuration, parseSize } from "../base/units.js";

/** An object with these keys and no others. The error for another key is the list of the valid ones. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape).join(" ");
  return z.strictObject(shape, { error: ({ code }) => (code === "unrecognized_keys" ? keys : undefined) });
}

/** A list, for which a single value may stand. */
export function list<Item extends z.ZodType>(item: Item, least = 0) {
  const many = z.array(item).min(least, "expected at least one value");
  return z.union([many, item.transform((one) => [one])]);
}

/** What `parse` makes of a scalar. It returns undefined for one that is not what is `expected`. */
export function parsed<Value>(
  expected: string | ((text: string) => string),
  parse: (text: string) => Value | undefined,
) {
  const expectation = (written: string): string => (typeof expected === "string" ? expected : expected(written));
  return z.union([z.string(), z.number(), z.boolean()], `expected ${expectation("")}`).transform((input, context) => {
    const value = parse(String(input).trim());
    if (value !== undefined) return value;
    context.issues.push({ code: "custom", input, message: `expected ${expectation(String(input))}` });
    return z.NEVER;
  });
}

/** One of a closed set, in any letter case. */
export function oneOf<const Name extends string>(names: readonly Name[], aliases: Record<string, Name> = {}) {
  const find = (text: string): Name | undefined => findName(text, names, aliases);
  return parsed((text) => choices(text, names), find).meta({ enum: [...names, ...Object.keys(aliases)] });
}

export function findName<Name extends string>(text: string, names: readonly Name[], aliases: Record<string, Name>) {
  const bare = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");
  const spellings = [...names.map((name) => [name, name] as const), ...Object.entries(aliases)];
  return spellings.find(([spelling]) => bare(spelling) === bare(text))?.[1];
}

export function choices(text: string, names: readonly string[]): string {
  const near = nearest(text, names);
  return `one of ${names.join(", ")}${near ? ` (did you mean ${near}?)` : ""}`;
}

/** The index of the first name that came before, or -1. */
export function firstRepeat(names: string[]): number {
  const seen = new Set<string>();
  return names.findIndex((name) => seen.size === seen.add(name).size);
}

/** Text as it stands, even when empty. */
export const verbatim = z
  .union([z.string(), z.number(), z.boolean()], "expected text")
  .refine((value) => !String(value).includes("\0"), "expected text without a NUL")
  .transform(String);
export const text = parsed("text", (value) => (value && !value.includes("\0") ? value : undefined));

export const flag = parsed("true or false", (value) =>
  /^(true|yes|on)$/i.test(value) ? true : /^(false|no|off)$/i.test(value) ? false : undefined,
).meta({ enum: [true, false] });

export function whole(least: number, most = Number.MAX_SAFE_INTEGER) {
  const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
  return parsed(`a whole number ${range}`, (value) => {
    const number = value ? Number(value) : Number.NaN;
    return Number.isInteger(number) && number >= least && number <= most ? number : undefined;
  });
}

export const positive = parsed("a number above 0", (value) =>
  Number.isFinite(Number(value)) && Number(value) > 0 ? Number(value) : undefined,
);

export const duration = parsed("milliseconds, or a time such as 30s or 10m, of at most 24 days", parseDuration);

export function size(least: string) {
  return parsed(`a size such as 512m or 2g, of at least ${least}`, (value) => {
    const bytes = parseSize(value) ?? 0;
    return bytes >= (parseSize(least) ?? 0) ? bytes : undefined;
  });
}

const VARIABLE_NAME = /^[A-Za-z_][\w.-]*$/;
export const variableName = parsed("the name of a variable", (name) => name.match(VARIABLE_NAME)?.[0]);
export const variables = z.record(z.string().regex(VARIABLE_NAME), verbatim);

/** Settings that belong to another tool, and are handed to it unread. */
export const foreign = z.record(z.string(), z.unknown());
