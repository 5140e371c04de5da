// Finds secrets that the user did not mark as such.
import { readText } from "./formats/read-text.js";

const SECRET_NAME = /token|secret|passw(or)?d|credential|(api|access|private)[_-]?key|(^|[_.-])(key|pass|auth|pat)$/i;
const URL_WITH_PASSWORD = /:\/\/[^/\s:@]*:[^/\s@]+@/;
/** Masking a short value such as `true` would garble every report. */
export const SHORTEST_GUESSED_SECRET = 8;

export function looksSecret(name: string, value: string): boolean {
  return value.length >= SHORTEST_GUESSED_SECRET && (hasSecretName(name) || URL_WITH_PASSWORD.test(value));
}

export function hasSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** In a passed file: the passwords that are too short or too odd to be taken for tokens by their shape. */
export function secretsInFile(file: string): string[] {
  let text: string;
  try {
    text = readText(file, undefined, "replace") ?? "";
  } catch {
    // A folder, or a large or binary file.
    return [];
  }
  return text.split("\n").flatMap((raw) => {
    const line = raw.trim();
    const [, name = "", value = ""] = line.match(/^(?:export )?["']?([\w.-]+)["']?\s*[:= ]\s*["']?([^\s"',]+)/) ?? [];
    if (URL_WITH_PASSWORD.test(line)) return line.match(/(?<=:\/\/[^/\s:@]{0,200}:)[^/\s@]+(?=@)/g) ?? [];
    return looksSecret(name, value) ? [value] : [];
  });
}
