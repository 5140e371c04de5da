import { stripVTControlCharacters } from "node:util";
import stringWidth from "string-width";
import wrapAnsi from "wrap-ansi";

/** They are one column wide, unless a selector makes an emoji of them. */
const OWN_SYMBOLS = /[✔✖–▲●…·](?!\uFE0F)/g;

/** `text` after `lead`, with later lines aligned under its first. Words stay whole, so paths can be copied. */
export function hang(lead: string, text: string, columns: number): string[] {
  const indent = " ".repeat(widthOf(lead));
  const room = Math.max(columns - indent.length, 20);
  return text
    .split("\n")
    .flatMap((line) => wrap(line, room))
    .map((line, index) => ((index === 0 ? lead : indent) + line).trimEnd());
}

export function pad(text: string, width: number): string {
  return text + " ".repeat(Math.max(0, width - widthOf(text)));
}

export function widthOf(text: string): number {
  const plain = stripVTControlCharacters(text).replace(OWN_SYMBOLS, "x");
  // Text that is all ASCII is measured without Unicode's tables, which are slow to load.
  return /^[ -~]*$/.test(plain) ? plain.length : stringWidth(plain);
}

function wrap(line: string, room: number): string[] {
  // No character is more than two columns wide.
  if (line.length * 2 <= room) return [line];
  const indent = line.slice(0, line.length - line.trimStart().length);
  return wrapAnsi(line, room - indent.length)
    .split("\n")
    .map((part) => indent + part);
}
