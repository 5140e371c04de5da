// Finds the code in a README and in `@example` comments.
import { MB } from "../../../base/units.js";
import { DECLARATION, JAVASCRIPT } from "../../../model/package-files.js";
import type { ReadablePackage } from "../../../model/suite.js";
import { FOR_TESTS } from "../file-kinds.js";

export interface Block {
  /** `README.md:12`, or absent for a comment. */
  place?: string;
  text: string;
  isTypeScript: boolean;
}

const README = /^readme(\.(md|markdown))?$/i;
const FENCE = /^(`{3,}|~{3,})\s*([\w-]*)/;
const SCRIPT = /^([cm]?[jt]sx?|javascript|typescript|node|)$/i;
const LONGEST_BLOCK = 8000;
const MOST_COMMENTS = 400;

export async function readmeBlocks(packed: ReadablePackage): Promise<Block[]> {
  const [[file, contents] = []] = await packed.read((name) => README.test(name), MB / 2);
  return fencedIn(new TextDecoder().decode(contents))
    .filter(({ language, text }) => SCRIPT.test(language) && text.length <= LONGEST_BLOCK)
    .map(({ language, text, line }) => ({ place: `${file}:${line}`, text, isTypeScript: /^[cm]?t/i.test(language) }));
}

function fencedIn(markdown: string): { language: string; text: string; line: number }[] {
  const lines = markdown.split(/\r\n?|\n/);
  const blocks: ReturnType<typeof fencedIn> = [];
  let open: { fence: string; language: string; line: number } | undefined;
  for (const [index, each] of lines.entries()) {
    const [, fence, language = ""] = FENCE.exec(each.trim()) ?? [];
    if (fence && !open) open = { fence, language, line: index + 1 };
    else if (open && fence === each.trim() && fence.startsWith(open.fence)) {
      blocks.push({
        language: open.language,
        line: open.line,
        text: lines.slice(open.line, index).join("\n").trimEnd(),
      });
      open = undefined;
    }
  }
  return blocks;
}

export async function commentBlocks(packed: ReadablePackage): Promise<Block[]> {
  // Where there are declarations, they have the comments too.
  const kind = packed.files.some((file) => DECLARATION.test(file)) ? DECLARATION : JAVASCRIPT;
  const texts = new Set<string>();
  for (const contents of (
    await packed.read((file, size) => kind.test(file) && !FOR_TESTS.test(file) && size < MB, MB)
  ).values()) {
    for (const rest of contents.includes("@example") ? contents.toString().split("@example").slice(1) : []) {
      const [comment = ""] = rest.slice(0, LONGEST_BLOCK).split("*/", 1);
      const [body = ""] = comment.replace(/^[ \t]*\* ?/gm, "").split(/^[ \t]*@\w/m, 1);
      const fenced = fencedIn(body).map(({ text }) => text);
      for (const text of fenced.length > 0 ? fenced : [body.replace(/<caption>.*/, "")]) texts.add(text.trim());
    }
    if (texts.size >= MOST_COMMENTS) break;
  }
  return [...texts].slice(0, MOST_COMMENTS).map((text) => ({ text, isTypeScript: true }));
}
