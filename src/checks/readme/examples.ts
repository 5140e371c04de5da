// The README's examples as code that the probe can run, with what they import from the package.
import type { AnyNode } from "acorn";
import { simple } from "acorn-walk";
import { groupBy } from "../../base/lists.js";
import type { TestResult, Use } from "../../model/report.js";
import type { SuiteContext } from "../../model/suite.js";
import { snippetsIn } from "../shared/examples/index.js";
import type { Snippet } from "../shared/examples/snippets.js";
import { edited } from "../shared/scopes.js";
import type { Import } from "../shared/uses/protocol.js";

const MOST_EXAMPLES = 100;
/** A style sheet, a placeholder or a bundler's query, for which Node cannot speak. */
const NOT_FOR_NODE = /[^\w@/.-]|\.\.\.|\.(?![cm]?js$)\w+$/;

export interface Examples {
  examples: Use[];
  /** Those with a place are in this release's own README, and must be there. */
  imports: (Import & { place?: string })[];
  leftOut: number;
}

/** The last release's examples are run too, since consumers have copied them. */
export async function examplesOf({ packed, last }: SuiteContext, earlier: readonly TestResult[]): Promise<Examples> {
  const own = await snippetsIn(packed, "README", earlier);
  const old = last ? await snippetsIn(last, "README", earlier) : [];
  // An entry point that does not load has a finding of its own.
  const broken = new Set(earlier.flatMap(({ status, name }) => (status === "failed" ? name : [])));
  const all = groupBy([...own, ...old], ({ source }) => source)
    .map(([first]) => first)
    .filter(
      ({ bindings }) => ![...bindings.values()].some(({ method, specifier }) => broken.has(`${method} ${specifier}`)),
    );
  const chosen = all.slice(0, MOST_EXAMPLES);
  const wanted = chosen.flatMap((snippet) => [
    ...(own.includes(snippet) ? snippet.written : []).map((binding) => ({
      ...binding,
      place: NOT_FOR_NODE.test(binding.specifier.slice(packed.manifest.name.length)) ? undefined : snippet.block.place,
    })),
    ...[...snippet.bindings.values()].map((binding) => ({ ...binding, exported: undefined, place: undefined })),
  ]);
  const imports = groupBy(wanted, ({ method, specifier, exported }) => `${method} ${specifier} ${exported}`).map(
    (same) => {
      const { specifier, method, exported, place } = same.find((each) => each.place) ?? same[0];
      // A bundler makes up a default export.
      return { specifier, method, place, names: exported && exported !== "default" ? [exported] : [] };
    },
  );
  const examples = chosen.map((snippet): Use => {
    const where = `at ${snippet.block.place}${own.includes(snippet) ? "" : " of the last release"}`;
    return { kind: "example", name: where, code: bodyOf(snippet), example: snippet.source };
  });
  return { examples, imports, leftOut: all.length - chosen.length };
}

/** An ES module as the body of an async function. */
function bodyOf({ source, program }: Snippet): string {
  const edits: Parameters<typeof edited>[1] = [];
  const imports: string[] = [];
  const replace = ({ start }: AnyNode, end: number, text: string): void => void edits.push({ start, end, text });
  for (const node of program.body) {
    if (node.type === "ImportDeclaration") {
      const names = node.specifiers.map((each) => {
        if (each.type !== "ImportSpecifier") return each.type === "ImportDefaultSpecifier" ? "default" : undefined;
        return each.imported.type === "Identifier" ? each.imported.name : String(each.imported.value);
      });
      const load = `(await __import(${node.source.raw}, ${JSON.stringify(names.filter(Boolean))}))`;
      const lines = node.specifiers.map(
        ({ local }, place) =>
          `const ${local.name} = ${load}${names[place] ? `[${JSON.stringify(names[place])}]` : ""};`,
      );
      imports.push(...(lines.length > 0 ? lines : [`${load};`]));
      replace(node, node.end, ";");
    } else if (node.type === "ExportDefaultDeclaration") {
      const isNamed = "id" in node.declaration && node.declaration.id;
      replace(
        node,
        node.start + (/^export\s+default/.exec(source.slice(node.start))?.[0].length ?? 0),
        isNamed ? "" : "exports.default =",
      );
    } else if (node.type === "ExportNamedDeclaration" || node.type === "ExportAllDeclaration")
      replace(node, ("declaration" in node && node.declaration?.start) || node.end, "");
  }
  simple(program, {
    ImportExpression: (node) => replace(node, node.start + "import".length, "__import"),
    MetaProperty: (node) =>
      node.meta.name === "import" && replace(node, node.end, '({ url: "file://" + __filename, dirname: __dirname })'),
  });
  return `${imports.join("\n")}\n${edited(source, edits).replace(/^#!.*/, "")}`;
}
