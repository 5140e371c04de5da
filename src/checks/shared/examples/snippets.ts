// Makes whole programs of blocks of code: without their types, and with the imports that a reader is expected to add.
import type { AnyNode, Program } from "acorn";
import { transform } from "sucrase";
import { distinct } from "../../../base/lists.js";
import { packageNameOf } from "../../../model/dependencies.js";
import { parsed, type Reference, referencesIn, unlessTooDeep, type Variable } from "../scopes.js";
import type { Entry } from "../uses/protocol.js";
import type { Block } from "./blocks.js";

/** A name that stands for an entry point, or for one of its exports. */
export interface Binding extends Entry {
  exported?: string;
}

export interface Snippet {
  block: Block;
  source: string;
  program: Program;
  references: Reference[];
  /** What it takes from the package, by the name that it uses. */
  bindings: Map<string, Binding>;
  /** The part of that which the block itself imports. */
  written: Binding[];
}

/** Only those that parse and use the package. `rootNames` are the exports of its main entry point. */
export function snippetsOf(blocks: Block[], packageName: string, rootNames: ReadonlySet<string>): Snippet[] {
  const read = blocks.flatMap((block) => analysed(block, block.text, packageName) ?? []);
  const known = new Map(read.toReversed().flatMap(({ bindings }) => [...bindings]));
  const root: Entry = { specifier: packageName, method: "import" };
  const usual = packageName.replace(/^@.*\//, "").replace(/[-.](\w)/g, (_, letter: string) => letter.toUpperCase());
  const guess = (name: string, block: Block): Binding | undefined => {
    if (known.has(name)) return known.get(name);
    if (name in globalThis) return undefined;
    if (rootNames.has(name)) return { ...root, exported: name };
    // In a comment, lodash and its like call themselves `_`.
    if (name === "_" && !block.place && rootNames.size > 2) return root;
    return name === usual ? { ...root, exported: rootNames.has("default") ? "default" : undefined } : undefined;
  };
  return read.flatMap((snippet) => {
    const free = distinct(
      snippet.references.filter(({ variable, isWrite }) => !variable && !isWrite).map(({ name }) => name),
    );
    const lines = free.flatMap((name) => {
      const binding = guess(name, snippet.block);
      return binding ? `${importOf(name, binding)}\n` : [];
    });
    const whole = lines.length > 0 ? analysed(snippet.block, lines.join("") + snippet.source, packageName) : snippet;
    return whole && whole.written.length > 0 ? { ...whole, written: snippet.written } : [];
  });
}

/** The entry point that an expression requires, if it is `require()` of the package. */
export function requiredBy(node: AnyNode | null | undefined, packageName: string): Entry | undefined {
  if (node?.type !== "CallExpression" || node.callee.type !== "Identifier" || node.callee.name !== "require")
    return undefined;
  const [request] = node.arguments;
  const specifier = request?.type === "Literal" ? String(request.value) : "";
  return packageNameOf(specifier) === packageName ? { specifier, method: "require" } : undefined;
}

export function bindingOf(
  { name, variable }: { name: string; variable?: Variable },
  { bindings }: Snippet,
): Binding | undefined {
  const isAtTop = variable?.parent?.type === "ImportDeclaration" || variable?.node?.type === "VariableDeclarator";
  return isAtTop ? bindings.get(name) : undefined;
}

function importOf(name: string, { specifier, method, exported }: Binding): string {
  const from = JSON.stringify(specifier);
  const member = exported === name ? name : `${exported}${method === "import" ? " as" : ":"} ${name}`;
  if (method === "require") return `const ${exported ? `{ ${member} }` : name} = require(${from});`;
  return `import ${exported === "default" ? name : exported ? `{ ${member} }` : `* as ${name}`} from ${from};`;
}

function analysed(block: Block, text: string, packageName: string): Snippet | undefined {
  // TypeScript drops the imports that are only types, so its blocks never go as they are.
  const plain = block.isTypeScript && text === block.text ? undefined : parsed(text, "esm");
  const source = plain ? text : withoutTypes(text);
  const program = plain ?? (source === undefined ? undefined : parsed(source, "esm"));
  const references = program && unlessTooDeep(() => referencesIn(program));
  if (!program || !references || source === undefined) return undefined;
  const found = program.body.flatMap((statement) => bindingsIn(statement, packageName));
  const bindings = new Map(found.filter(([name]) => name));
  return {
    block,
    source,
    program,
    references,
    bindings,
    written: found.map(([, binding]) => binding),
  };
}

function withoutTypes(text: string): string | undefined {
  try {
    return transform(text, { transforms: ["typescript"], disableESTransforms: true }).code.trim();
  } catch {
    return undefined;
  }
}

/** An import for its effects has no name. */
function bindingsIn(statement: AnyNode, packageName: string): [string, Binding][] {
  const textOf = (node: AnyNode): string =>
    node.type === "Identifier" ? node.name : node.type === "Literal" ? String(node.value) : "";
  if (statement.type === "ImportDeclaration") {
    const entry: Entry = { specifier: textOf(statement.source), method: "import" };
    if (packageNameOf(entry.specifier) !== packageName) return [];
    if (statement.specifiers.length === 0) return [["", entry]];
    return statement.specifiers.map((each) => {
      const exported =
        each.type === "ImportSpecifier"
          ? textOf(each.imported)
          : each.type === "ImportDefaultSpecifier"
            ? "default"
            : undefined;
      return [each.local.name, { ...entry, exported }];
    });
  }
  const declared =
    statement.type === "VariableDeclaration"
      ? statement.declarations
      : statement.type === "ExpressionStatement"
        ? [{ id: undefined, init: statement.expression }]
        : [];
  return declared.flatMap(({ id, init }): [string, Binding][] => {
    const entry = requiredBy(init, packageName);
    if (entry && id?.type === "ObjectPattern")
      return id.properties.flatMap((each) =>
        each.type === "Property" ? [[textOf(each.value), { ...entry, exported: textOf(each.key) }]] : [],
      );
    if (entry) return [[id ? textOf(id) : "", entry]];
    const owner = init?.type === "MemberExpression" && !init.computed && requiredBy(init.object, packageName);
    if (owner) return [[id ? textOf(id) : "", { ...owner, exported: textOf(init.property) }]];
    // As in `require("debug")("app")`.
    const called =
      init?.type === "CallExpression" &&
      requiredBy(init.callee.type === "MemberExpression" ? init.callee.object : init.callee, packageName);
    return called ? [["", called]] : [];
  });
}
