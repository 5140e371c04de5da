import { sanitise, sanitiseLine } from "../../base/sanitise.js";

const MULTI_LINE = new Set(["output", "message", "hint", "fix", "ignore", "example"]);

/** A copy of a report or an event with every string safe to show. A merged report comes from files, so none is trusted. */
export function clean<Value>(value: Value): Value {
  return cleanField(value, "") as Value;
}

function cleanField(value: unknown, key: string): unknown {
  if (typeof value === "string") return MULTI_LINE.has(key) ? sanitise(value) : sanitiseLine(value);
  if (Array.isArray(value)) return value.map((item) => cleanField(item, key));
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [sanitiseLine(name), cleanField(item, name)]));
}
