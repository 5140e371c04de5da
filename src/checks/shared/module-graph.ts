// Follows a package's own imports from its entry points. Each file is read once in a run, however many checks ask.
import { type Token, tokenizer, tokTypes } from "acorn";
import { memoize } from "../../base/memoize.js";
import { MB, roundedSize } from "../../base/units.js";
import { binsOf, fileMeantBy, JAVASCRIPT, packedFiles, TYPESCRIPT } from "../../model/package-files.js";
import type { ReadablePackage } from "../../model/suite.js";
import { listOf } from "../../model/words.js";

/** An `import`, an `export … from` or a `require` of a fixed text. */
export interface Request {
  specifier: string;
  /** `effect` is a statement that imports nothing by name, and `call` is `require()` or `import()`. */
  form: "binding" | "effect" | "call";
  /** Where it begins and ends in the file's text. */
  start: number;
  end: number;
  /** The packed file that it means. */
  file?: string;
}

export interface Module {
  file: string;
  source: string;
  requests: Request[];
}

export interface Reached {
  /** Each with the place of the first root that leads to it. */
  modules: (Module & { root: number })[];
  /** Says which files were too large to read, if any were. */
  cutShort?: string;
}

const LARGEST_FILE = 16 * MB;
const MOST_READ = 64 * MB;

export async function modulesFrom(packed: ReadablePackage, roots: string[]): Promise<Reached> {
  const { sources, requestsOf } = await graphOf(packed);
  const reached = new Map(roots.map((file, root) => [file, root] as const).reverse());
  const modules: Reached["modules"] = [];
  const unread: string[] = [];
  for (const [file, root] of reached) {
    const source = sources.get(file)?.toString();
    if (source === undefined) {
      if (JAVASCRIPT.test(file) && packedFiles(packed).has(file)) unread.push(file);
      continue;
    }
    const requests = requestsOf(file, source);
    for (const { file: next } of requests) if (next && !reached.has(next)) reached.set(next, root);
    modules.push({ file, source, requests, root });
  }
  const limits = `${roundedSize(LARGEST_FILE)} of one file and ${roundedSize(MOST_READ)} in all`;
  const cutShort = `The imports of ${listOf(unread)} were not followed, since pkgtest reads no more than ${limits}.`;
  return { modules, cutShort: unread.length > 0 ? cutShort : undefined };
}

const requestsByFile = new Map<string, Request[]>();

async function graphOf(packed: ReadablePackage): Promise<{
  sources: Map<string, Buffer>;
  requestsOf(file: string, source: string): Request[];
}> {
  const { manifest, files, integrity } = packed;
  const wanted = await codeFilesOf(packed);
  return {
    sources: await packed.read((file) => wanted.has(file), LARGEST_FILE),
    requestsOf(file, source) {
      const known = requestsByFile.get(`${integrity} ${file}`);
      if (known) return known;
      const requests = requestsIn(source).map((request) => ({
        ...request,
        file: request.specifier.startsWith(".")
          ? fileMeantBy(file, request.specifier, manifest, packedFiles({ files }))
          : undefined,
      }));
      requestsByFile.set(`${integrity} ${file}`, requests);
      return requests;
    },
  };
}

/** The smallest first, so that a limit costs the fewest files. */
const codeFilesOf = memoize(
  ({ integrity }: ReadablePackage) => integrity,
  async ({ manifest, files, sizes }): Promise<ReadonlySet<string>> => {
    const bins = new Set(binsOf(manifest, files).values());
    const isCode = (file: string): boolean =>
      JAVASCRIPT.test(file) || TYPESCRIPT.test(file) || bins.has(file) || file === manifest.main;
    let room = MOST_READ;
    const fits = ([, size]: [string, number]): boolean => {
      room -= size;
      return size <= LARGEST_FILE && room >= 0;
    };
    const bySize = [...sizes].filter(([file]) => isCode(file)).sort(([, a], [, b]) => a - b);
    return new Set(bySize.filter(fits).map(([file]) => file));
  },
);

/** From the parser's tokens, so no comment or text is taken for code. Of JSX or Flow, it gives what comes before that. */
export function requestsIn(source: string): Omit<Request, "file">[] {
  const requests: Omit<Request, "file">[] = [];
  if (!/require|import|from/.test(source)) return requests;
  type Read = Token & { value?: unknown };
  let before: (Read | undefined)[] = [];
  const isWord = (token: Read | undefined, word: string): boolean =>
    token?.type !== tokTypes.string && token?.value === word;
  try {
    for (const token of tokenizer(source, { ecmaVersion: "latest", allowHashBang: true }) as Iterable<Read>) {
      const [last, second, third, fourth] = before;
      const isCall =
        last?.type === tokTypes.string &&
        second?.type === tokTypes.parenL &&
        (token.type === tokTypes.parenR || token.type === tokTypes.comma) &&
        (isWord(third, "require") || isWord(third, "import")) &&
        fourth?.type !== tokTypes.dot;
      if (isCall)
        requests.push({ specifier: String(last?.value), form: "call", start: third?.start ?? 0, end: token.end });
      else if (token.type === tokTypes.string && (isWord(last, "from") || isWord(last, "import"))) {
        const form = isWord(last, "from") ? "binding" : "effect";
        requests.push({ specifier: String(token.value), form, start: last?.start ?? 0, end: token.end });
      }
      before = [token, last, second, third];
    }
  } catch {
    // Loading the file shows whether that is a fault.
  }
  return requests;
}
