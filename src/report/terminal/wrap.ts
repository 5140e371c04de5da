import { stripVTControlCharacters } from "node:util";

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
  return [...stripVTControlCharacters(text)].length;
}

function wrap(line: string, room: number): string[] {
  if (line.length <= room) return [line];
  const indent = line.slice(0, line.length - line.trimStart().length);
  const lines: string[] = [];
  let current = "";
  for (const word of line.trim().split(" ")) {
    if (current && indent.length + widthOf(current) + 1 + widthOf(word) > room) {
      lines.push(indent + current);
      current = word;
    } else {
      current = current ? `${current} ${word}` : word;
    }
  }
  return [...lines, indent + current];
}
