// What a call gave, as text that the other release's result can be held against. It runs no getter and no method of the value's.
import { types } from "node:util";
import type { Ending } from "./protocol.js";

const DEEPEST = 4;
const MOST_ITEMS = 30;
const LONGEST = 600;
const MOST_KEYS = 200;
/** JSON would have escaped it in a string. */
const FUNCTION = "\0";

export function isPublic(name: string): boolean {
  return /^[A-Za-z][\w$]*$/.test(name) && !name.endsWith("_") && name !== "constructor";
}

export function describe(value: unknown): Pick<Ending, "type" | "value" | "keys" | "isPlain"> {
  const type = typeOf(value);
  const text = print(value, DEEPEST);
  // What holds functions, such as a schema or a builder, is for the package to read and not for the caller.
  const described = { type, value: text.includes(FUNCTION) ? undefined : text.slice(0, LONGEST) };
  if (type !== "an object") return described;
  const keys = keysOf(value as object);
  return keys.length > MOST_KEYS ? described : { ...described, keys, isPlain: isPlain(value as object) };
}

/** Its own, and those of its classes. */
export function keysOf(value: object): string[] {
  const keys = new Set<string>();
  for (let owner = value, depth = 0; owner && depth < 10; owner = Object.getPrototypeOf(owner), depth++) {
    if (owner === Object.prototype || owner === Function.prototype || Array.isArray(owner) || ArrayBuffer.isView(owner))
      break;
    for (const key of Object.getOwnPropertyNames(owner)) if (isPublic(key)) keys.add(key);
  }
  return [...keys];
}

function typeOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (typeof value !== "object") return `a ${typeof value}`;
  if (Array.isArray(value)) return "an array";
  const kinds = {
    "a Date": types.isDate,
    "a RegExp": types.isRegExp,
    "a Map": types.isMap,
    "a Set": types.isSet,
    bytes: ArrayBuffer.isView,
  };
  return Object.entries(kinds).find(([, isOfKind]) => isOfKind(value))?.[0] ?? "an object";
}

function isPlain(value: object): boolean {
  const parent = Object.getPrototypeOf(value);
  return parent === null || parent === Object.prototype;
}

/** The fields of a class's instance are mostly its own business, so they are left out. */
function print(value: unknown, depth: number): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, LONGEST));
  if (typeof value === "function") return FUNCTION;
  if (typeof value !== "object" || value === null) return String(value);
  if (types.isProxy(value) || depth === 0) return "[object]";
  const list = (items: Iterable<unknown>): string => {
    const shown: string[] = [];
    for (const item of items) if (shown.push(print(item, depth - 1)) === MOST_ITEMS) break;
    return `[${shown.join(", ")}]`;
  };
  if (types.isDate(value)) return `Date(${Date.prototype.getTime.call(value)})`;
  if (types.isRegExp(value) || value instanceof URL) return String(value);
  if (Array.isArray(value) || types.isMap(value) || types.isSet(value) || types.isTypedArray(value)) return list(value);
  if (!isPlain(value)) return "[object]";
  const fields = Object.keys(value)
    .sort()
    .slice(0, MOST_ITEMS)
    .flatMap((key) => {
      const field: unknown = Object.getOwnPropertyDescriptor(value, key)?.value;
      // A private field, or a new one that is not set, changes nothing for a caller.
      const isLeftOut = field === undefined || (/^[_$~]/.test(key) && typeof field !== "function");
      return isLeftOut ? [] : `${key}: ${print(field, depth - 1)}`;
    });
  return `{ ${fields.join(", ")} }`;
}
