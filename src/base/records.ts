/** A JSON object, as opposed to a list or a plain value. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The object that a text holds as JSON. Undefined for any other text. */
export function recordIn(json: string | undefined): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(json ?? "");
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The members that are strings, of what should be an object. It inherits none, so `constructor` is only a name. */
export function stringsOf(value: unknown): Record<string, string> {
  const entries = isRecord(value) ? Object.entries(value) : [];
  return Object.setPrototypeOf(Object.fromEntries(entries.filter(([, member]) => typeof member === "string")), null);
}
