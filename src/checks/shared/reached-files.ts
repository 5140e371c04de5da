// Follows a package's own imports from its entry points, by pattern and without parsing.
import { MB } from "../../base/units.js";
import { fileMeantBy, JAVASCRIPT, packedFiles } from "../../model/package-files.js";
import type { ReadablePackage } from "../../model/suite.js";

export interface ReachedFile {
  file: string;
  source: string;
  /** Whatever looks like a specifier in it. */
  specifiers: string[];
  /** The place of the entry point that leads to it. */
  root: number;
}

const LARGEST_FILE = 2 * MB;
const MOST_READ = 48 * MB;
const SPECIFIER = /\b(?:require\(|import\(?|from)\s{0,40}["']([^"'\n]{1,300})["']/g;

export async function* reachedFiles(packed: ReadablePackage, roots: string[]): AsyncGenerator<ReachedFile> {
  const reached = new Map(roots.map((file, root) => [file, root] as const).reverse());
  let room = MOST_READ;
  const isWanted = (file: string, size: number): boolean => {
    if (!(JAVASCRIPT.test(file) || reached.has(file)) || size > Math.min(room, LARGEST_FILE)) return false;
    room -= size;
    return true;
  };
  const sources = await packed.read(isWanted, LARGEST_FILE);
  for (const [file, root] of reached) {
    const source = sources.get(file)?.toString() ?? "";
    const specifiers = [...source.matchAll(SPECIFIER)].map(([, specifier = ""]) => specifier);
    for (const specifier of specifiers) {
      const next = ownFileOf(packed, file, specifier);
      if (next && !reached.has(next)) reached.set(next, root);
    }
    yield { file, source, specifiers, root };
  }
}

export function ownFileOf(packed: ReadablePackage, from: string, specifier: string): string | undefined {
  return specifier.startsWith(".") ? fileMeantBy(from, specifier, packed.manifest, packedFiles(packed)) : undefined;
}
