// A published manifest is its author's text, so any field may have any shape.
import { isRecord } from "../base/is-record.js";

/** The members that are strings, of what should be an object. */
export function stringsOf(value: unknown): Record<string, string> {
  const entries = isRecord(value) ? Object.entries(value) : [];
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"));
}

/** Whether an `os` or `cpu` list rules a value out under every manager. */
export function rulesOut(list: unknown, value: string): boolean {
  if (!Array.isArray(list) || list.length === 0 || !list.every((item) => typeof item === "string")) return false;
  if (list.includes(`!${value}`)) return true;
  return !list.some((item) => item === value || item === "any" || item.startsWith("!"));
}
