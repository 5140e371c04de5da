// Reads one file for what its code would ask for if it ran, with no fallback in sight.
import { type AnyNode, type CallExpression, type Node, parse } from "acorn";
import { fullAncestor } from "acorn-walk";
import { TELLING_METHODS } from "../../model/node-features.js";

/** Something that code asks for at a line of a file. */
export interface Need {
  /** A specifier; a name that only CommonJS has; or a method that only newer Node has. */
  kind: "module" | "commonjs" | "method";
  name: string;
  line: number;
  /** It is in no function and no branch, so loading the file asks for it. */
  isAtLoad?: boolean;
}

const COMMONJS_NAMES = ["require", "__dirname", "__filename"];

/** Nothing for a file that does not parse: loading it shows that. */
export function needsIn(source: string, format: "commonjs" | "esm"): Need[] {
  const needs: Need[] = [];
  /** Names that the file declares, defines or tests for, and so does not take for granted. */
  const known = new Set<string>();
  const visit = (node: AnyNode, _state: unknown, ancestors: Node[]): void => {
    const path = ancestors as AnyNode[];
    for (const name of namesKnownAt(node, path.at(-2))) known.add(name);
    const need = needAt(node, format);
    if (need && !isGuarded(path)) {
      const isAtLoad = !path.some(({ type }) =>
        /Function|^(If|Switch)Statement$|^(Conditional|Logical|Import)Expression$/.test(type),
      );
      needs.push({ ...need, line: node.loc?.start.line ?? 0, ...(isAtLoad && { isAtLoad }) });
    }
  };
  try {
    const sourceType = format === "esm" ? "module" : "commonjs";
    fullAncestor(parse(source, { ecmaVersion: "latest", sourceType, locations: true }), visit);
  } catch {
    return [];
  }
  return needs.filter(({ kind, name }) => kind === "module" || !known.has(name.replace(/.*\./, "")));
}

function needAt(node: AnyNode, format: "commonjs" | "esm"): Omit<Need, "line"> | undefined {
  const request = node.type === "ImportExpression" ? node.source : isRequire(node) ? node.arguments[0] : undefined;
  const specifier = request ?? (/^(Import|Export\w+)Declaration$/.test(node.type) && "source" in node && node.source);
  if (specifier && specifier.type === "Literal" && typeof specifier.value === "string") {
    return { kind: "module", name: specifier.value };
  }
  if (node.type === "Identifier" && format === "esm" && COMMONJS_NAMES.includes(node.name)) {
    return { kind: "commonjs", name: node.name };
  }
  if (node.type !== "CallExpression" || node.optional || node.callee.type !== "MemberExpression") return undefined;
  const { object, property, computed } = node.callee;
  const name = [`${nameOf(object)}.${nameOf(property)}`, nameOf(property)].find((each) => TELLING_METHODS.has(each));
  return name && !computed ? { kind: "method", name } : undefined;
}

function namesKnownAt(node: AnyNode, parent: AnyNode | undefined): string[] {
  switch (node.type) {
    case "VariableDeclarator":
    case "FunctionDeclaration":
      return [nameOf(node.id), ...("params" in node ? node.params.map(nameOf) : [])];
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return node.params.map(nameOf);
    case "ImportSpecifier":
    case "ImportDefaultSpecifier":
      return [node.local.name];
    case "ObjectPattern":
      return node.properties.map((property) => nameOf(property.type === "Property" ? property.value : property));
    case "UnaryExpression":
      return node.operator === "typeof" ? [nameOf(node.argument)] : [];
    case "Property":
    case "MethodDefinition":
      return COMMONJS_NAMES.includes(nameOf(node.key)) ? [] : [nameOf(node.key)];
    case "Literal":
      return typeof node.value === "string" && node.value.length < 20 ? [node.value] : [];
    case "MemberExpression":
      // Read or assigned, and not called: a feature test or a polyfill.
      return parent?.type === "CallExpression" && parent.callee === node ? [] : [nameOf(node.property)];
    default:
      return [];
  }
}

/** In a `try`, before a `.catch`, or under a `require` that is a bundler's own. */
function isGuarded(path: AnyNode[]): boolean {
  return path.some((node, depth) => {
    if (node.type === "TryStatement") return Boolean(node.handler) && path[depth + 1] === node.block;
    if ("params" in node) return node.params.some((param) => nameOf(param) === "require");
    if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return false;
    const method = nameOf(node.callee.property);
    return path[depth + 1] === node.callee && (method === "catch" || (method === "then" && node.arguments.length > 1));
  });
}

function isRequire(node: AnyNode): node is CallExpression {
  return node.type === "CallExpression" && nameOf(node.callee) === "require";
}

function nameOf(node: AnyNode | null): string {
  return node?.type === "Identifier" ? node.name : "";
}
