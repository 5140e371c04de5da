// The names that a file uses and nothing declares.
import type { AnyNode, Program } from "acorn";
import { fullAncestor } from "acorn-walk";
import { isOfSomeEnvironment } from "../shared/environment-names.js";
import type { Reference } from "../shared/scopes.js";

const ONLY_IN_COMMONJS = ["require", "module", "exports", "__dirname", "__filename"];

/** The first use of each. A name that the file tests for, sets as a global or uses in a `try` is taken to be optional. */
export function undefinedNames(program: Program, references: Reference[], isEsm: boolean): Reference[] {
  const isFree = ({ name, variable }: Reference): boolean =>
    !variable && (!isOfSomeEnvironment(name) || (isEsm && ONLY_IN_COMMONJS.includes(name)));
  const free = new Map(references.filter(isFree).map((reference) => [reference.start, reference]));
  if (free.size === 0) return [];
  const optional = new Set<string>();
  const [first] = program.body;
  const isStrict = isEsm || (first?.type === "ExpressionStatement" && first.directive === "use strict");
  for (const { name, isWrite } of free.values()) if (isWrite && !isStrict) optional.add(name);
  fullAncestor(program, (visited, _state, ancestors) => {
    const [node, path] = [visited as AnyNode, ancestors as AnyNode[]];
    if (node.type === "UnaryExpression" && node.operator === "typeof" && node.argument.type === "Identifier")
      optional.add(node.argument.name);
    if (
      node.type === "MemberExpression" &&
      node.object.type === "Identifier" &&
      /^(global(This)?|window|self|root)$/.test(node.object.name)
    )
      optional.add(
        node.property.type === "Identifier"
          ? node.property.name
          : node.property.type === "Literal"
            ? String(node.property.value)
            : "",
      );
    if (node.type === "BinaryExpression" && node.operator === "in" && node.left.type === "Literal")
      optional.add(String(node.left.value));
    if (node.type === "Identifier" && free.has(node.start) && isInTry(path)) free.delete(node.start);
  });
  // A UMD wrapper tests for one of these and uses the others.
  if (optional.has("module") || optional.has("exports")) for (const name of ONLY_IN_COMMONJS) optional.add(name);
  const firsts = new Map([...free.values()].sort((a, b) => b.start - a.start).map((each) => [each.name, each]));
  return [...firsts.values()].filter(({ name }) => !optional.has(name)).reverse();
}

export function isInTry(path: AnyNode[]): boolean {
  return path.some(
    (node, depth) => node.type === "TryStatement" && Boolean(node.handler) && path[depth + 1] === node.block,
  );
}
