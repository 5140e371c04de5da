import { hang } from "../report/terminal/wrap.js";

/** A page of the manual, with its prose wrapped to this width. Code stays as it is, to be copied. */
export function forTerminal(markdown: string, columns: number): string {
  const parts = markdown.replace(/^<!--.*-->\n+/gm, "").split(/^(```\w*\n[\s\S]*?^```)$/m);
  const blocks = parts.flatMap((part, index) =>
    index % 2 === 1
      ? [indented(part, columns)]
      : part.split(/\n{2,}/).flatMap((block) => (block.trim() ? [prose(block.trim(), columns)] : [])),
  );
  return blocks.map((lines) => lines.join("\n")).join("\n\n");
}

/** What pkgtest itself says is prose too. */
function indented(fenced: string, columns: number): string[] {
  return fenced
    .split("\n")
    .slice(1, -1)
    .flatMap((line) => {
      const [, lead, text] = /^([✖▲●] | {2}(?:breaks|works|fix) +)(.*)/.exec(line) ?? [];
      return lead && text ? hang(`    ${lead}`, text, columns) : [`    ${line}`.trimEnd()];
    });
}

/** A table has no room in a terminal, so each of its rows becomes an item of a list. */
function prose(block: string, columns: number): string[] {
  const text = block.replace(/\[([^\]]+)\]\([^)]+\)/g, "$1");
  if (text.startsWith("|")) {
    const [header = [], , ...rows] = text.split("\n").map((row) =>
      row
        .split(/(?<!\\)\|/)
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );
    return rows.flatMap((cells) =>
      cells.flatMap((cell, index) =>
        cell ? hang(index === 0 ? "- " : "  ", index === 0 ? cell : `${header[index]}: ${cell}`, columns) : [],
      ),
    );
  }
  return text.split(/\n(?=- |\d+\. )/).flatMap((item) => {
    const [lead = ""] = /^(- |\d+\. )/.exec(item) ?? [];
    return hang(lead, item.slice(lead.length).replace(/\s*\n\s*/g, " "), columns);
  });
}
