/** The keys and indexes that lead to a value. */
export type KeyPath = readonly PropertyKey[];

/** A parsed file, of any format. */
export interface Document {
  file: string;
  value: unknown;
  /** The line of the value, or of the nearest one around it. */
  lineOf(path: KeyPath): number | undefined;
}

export function placeOf(file: string, line: number | undefined): string {
  return line ? `${file}:${line}` : file;
}

/** Such as `entries[0].fileTests`. */
export function keyName(path: KeyPath): string {
  return path
    .map((key, index) => (typeof key === "number" ? `[${key}]` : `${index ? "." : ""}${String(key)}`))
    .join("");
}

/** For formats whose parser keeps no positions: follows the path's keys down the text, as far as they are written. */
export function searchLines(text: string): Document["lineOf"] {
  const lines = text.split("\n");
  return (path) => {
    let found = -1;
    for (const key of path) {
      if (typeof key !== "string") continue;
      const word = key.replace(/[^\w]/g, "\\$&");
      const written = new RegExp(`(?<![\\w-])${word}["']?\\s*[:=.\\]]`);
      const index = lines.findIndex((line, at) => at >= found && !/^\s*(#|\/\/)/.test(line) && written.test(line));
      if (index >= 0) found = index;
    }
    return found < 0 ? undefined : found + 1;
  };
}

/** A user's text for a message. An invisible character, or one that only looks like a hyphen, is often the fault. */
export function quoted(text: string): string {
  const short = text.length > 80 ? `${text.slice(0, 80)}...` : text;
  return `"${short.replace(/[^ -~\p{L}\p{N}]/gu, (odd) => `\\u{${odd.codePointAt(0)?.toString(16)}}`)}"`;
}
