const SHOWN = 5;

/** "a", "a and b", "a, b, c, d, e and 7 more". */
export function listOf(items: readonly string[]): string {
  const unique = [...new Set(items)];
  const shown = unique.length > SHOWN + 1 ? [...unique.slice(0, SHOWN), `${unique.length - SHOWN} more`] : unique;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : (shown[0] ?? "");
}

export function quoted(text: string): string {
  return `"${text}"`;
}

export function clip(text: string, length = 240): string {
  return text.length > length ? `${text.slice(0, length).replace(/\p{Cs}$/u, "")}…` : text;
}

/** A list in pkgtest.yaml, on one line: `checks: { ignore: ["./browser"] }`. */
export function configLine(keys: string[], values: readonly string[]): string {
  const list = `[${[...new Set(values)].map((value) => JSON.stringify(value)).join(", ")}]`;
  return keys.reduceRight((inner, key, index) => (index === 0 ? `${key}: ${inner}` : `{ ${key}: ${inner} }`), list);
}

/** An entry point by its subpath, or a bin by its name. */
export function subjectInWords(id = "."): string {
  return id === "." ? "the main entry point" : quoted(id);
}

/** Ends advice that would take something from today's consumers. */
export const BREAKING = ", which is a breaking change";
