// Reads which names a package takes from its dependencies. Loading shows only those that it uses at once.
import { type AnyNode, type Node, parse } from "acorn";
import { fullAncestor } from "acorn-walk";
import { packageNameOf } from "../../model/dependencies.js";
import type { ReadablePackage } from "../../model/suite.js";
import { formatsIn } from "../shared/loads.js";
import { modulesFrom } from "../shared/module-graph.js";
import { LARGEST_PARSED, MOST_PARSED } from "../shared/parse-limits.js";

export interface ImportedName {
  specifier: string;
  name: string;
  method: "import" | "require";
  /** The first file that takes it. */
  file: string;
}

const MOST_NAMES = 5000;

export async function importedNames(
  packed: ReadablePackage,
  roots: string[],
  from: string[],
): Promise<{ names: ImportedName[]; imported: Set<string>; isCutShort: boolean }> {
  const formatOf = await formatsIn(packed);
  const isWanted = (specifier: string): boolean => from.includes(packageNameOf(specifier));
  const found = new Map<string, ImportedName>();
  const imported = new Set<string>();
  let parsedBytes = 0;
  const { modules, cutShort } = await modulesFrom(packed, roots);
  let isCutShort = cutShort !== undefined;
  for (const { file, source, requests } of modules) {
    const specifiers = requests.map(({ specifier }) => specifier);
    for (const specifier of specifiers.filter(isWanted)) imported.add(packageNameOf(specifier));
    if (!specifiers.some(isWanted)) continue;
    if (source.length > LARGEST_PARSED || parsedBytes > MOST_PARSED) {
      isCutShort = true;
      continue;
    }
    parsedBytes += source.length;
    const method = formatOf(file) === "esm" ? "import" : "require";
    for (const [specifier, name] of namesIn(source, method)) {
      const key = `${method} ${specifier} ${name}`;
      if (isWanted(specifier) && !found.has(key)) found.set(key, { specifier, name, method, file });
    }
  }
  return {
    names: [...found.values()].slice(0, MOST_NAMES),
    imported,
    isCutShort: isCutShort || found.size > MOST_NAMES,
  };
}

/** Named imports, and the members of a whole module that the file only ever calls. One that it tests for is left out. */
export function namesIn(source: string, method: ImportedName["method"]): [specifier: string, name: string][] {
  const named: [string, string][] = [];
  const modules = new Map<string, string>();
  const destructured = new Map<string, [string, string]>();
  /** Of "local" and "local.member", whether every use is a call. */
  const uses = new Map<string, boolean>();
  const use = (key: string, isCall: boolean): unknown => uses.set(key, isCall && uses.get(key) !== false);
  const visit = (node: AnyNode, _state: unknown, ancestors: Node[]): void => {
    const path = ancestors as AnyNode[];
    if (node.type === "ImportDeclaration") {
      for (const each of node.specifiers) {
        if (each.type === "ImportSpecifier") named.push([String(node.source.value), nameOf(each.imported)]);
        else modules.set(each.local.name, String(node.source.value));
      }
    } else if (node.type === "VariableDeclarator" && path.length <= 3) {
      const specifier = requiredBy(node.init);
      if (specifier && node.id.type === "Identifier") modules.set(node.id.name, specifier);
      for (const each of specifier && node.id.type === "ObjectPattern" ? node.id.properties : []) {
        if (specifier && each.type === "Property" && !each.computed)
          destructured.set(nameOf(each.value), [specifier, nameOf(each.key)]);
      }
    } else if (node.type === "MemberExpression" && !node.computed) {
      use(`${nameOf(node.object)}.${nameOf(node.property)}`, isCalled(path));
    } else if (node.type === "Identifier" && !path.some(({ type }) => type === "ObjectPattern"))
      use(node.name, isCalled(path));
  };
  try {
    fullAncestor(
      parse(source, { ecmaVersion: "latest", sourceType: method === "import" ? "module" : "commonjs" }),
      visit,
    );
  } catch {
    return [];
  }
  const called = [...uses].flatMap(([key, isOnlyCalled]): [string, string][] => {
    const [local = "", member] = key.split(".");
    const specifier = modules.get(local);
    const taken: [string, string] | undefined = member
      ? specifier
        ? [specifier, member]
        : undefined
      : destructured.get(local);
    return isOnlyCalled && local && taken ? [taken] : [];
  });
  return [...named, ...called].filter(([, name]) => name !== "" && name !== "default");
}

/** `require("x")`, or that inside a compiler's helper such as `__importStar`. */
function requiredBy(node: AnyNode | null | undefined): string | undefined {
  if (node?.type !== "CallExpression") return undefined;
  const [first] = node.arguments;
  if (nameOf(node.callee) === "require") return first?.type === "Literal" ? String(first.value) : undefined;
  return /^_+(import|interop|toESM)/.test(nameOf(node.callee)) ? requiredBy(first) : undefined;
}

/** As `x()`, `new x()` or `(0, x)()`, and with no `try` around it. */
function isCalled(path: AnyNode[]): boolean {
  const [callee, call] =
    path.at(-2)?.type === "SequenceExpression" ? [path.at(-2), path.at(-3)] : [path.at(-1), path.at(-2)];
  const isCall = (call?.type === "CallExpression" && !call.optional) || call?.type === "NewExpression";
  return isCall && call.callee === callee && !path.some(({ type }) => type === "TryStatement");
}

function nameOf(node: AnyNode): string {
  return node.type === "Identifier" ? node.name : "";
}
