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
const FENCE = /^([ \t]*)(`{3,}|~{3,})[ \t]*([\w-]*)[^\n]*\n([\s\S]*?)^[ \t]*\2[ \t]*$/gm;
const SCRIPT = /^([cm]?[jt]sx?|javascript|typescript|node|)$/i;
const LONGEST_BLOCK = 8000;
const MOST_COMMENTS = 400;

export async function readmeBlocks(packed: ReadablePackage): Promise<Block[]> {
  const [[file, contents] = []] = await packed.read((name) => README.test(name), MB / 2);
  const text = new TextDecoder().decode(contents).replace(/\r\n?/g, "\n");
  let [line, counted] = [1, 0];
  return [...text.matchAll(FENCE)].flatMap(({ 3: language = "", 4: code = "", index }) => {
    line += text.slice(counted, index).split("\n").length - 1;
    counted = index;
    if (!SCRIPT.test(language) || code.length > LONGEST_BLOCK) return [];
    return { place: `${file}:${line}`, text: code.trimEnd(), isTypeScript: /^[cm]?t/i.test(language) };
  });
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
      const fenced = [...body.matchAll(FENCE)].map((found) => found[4] ?? "");
      for (const text of fenced.length > 0 ? fenced : [body.replace(/<caption>.*/, "")]) texts.add(text.trim());
    }
    if (texts.size >= MOST_COMMENTS) break;
  }
  return [...texts].slice(0, MOST_COMMENTS).map((text) => ({ text, isTypeScript: true }));
}
