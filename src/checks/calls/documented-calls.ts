// Takes the calls of the package out of examples, each with the values of the variables that it uses written in.
import type { AnyNode } from "acorn";
import { full } from "acorn-walk";
import { type Binding, bindingOf, requiredBy, type Snippet } from "../shared/examples/snippets.js";
import { edited, type Reference } from "../shared/scopes.js";
import { memberOf } from "../shared/uses/code.js";
import type { Call } from "./call.js";

const DEEPEST = 6;
const LONGEST = 600;
/** These depend on the file or the process that the example is in. */
const OF_THE_PLACE = /^(require|module|exports|__dirname|__filename|process|arguments|eval)$/;

export function documentedCalls(snippet: Snippet, packageName: string): Call[] {
  const { source, program, references } = snippet;
  const at = new Map(references.map((reference) => [reference.start, reference]));
  const [candidates, shorthands]: [AnyNode[], Set<number>] = [[], new Set()];
  full(program, (node) => {
    const each = node as AnyNode;
    if (each.type === "CallExpression" || each.type === "NewExpression") candidates.push(each);
    if (each.type === "Property" && each.shorthand) shorthands.add(each.start);
  });

  const heldBy = ({ variable }: Reference): AnyNode | undefined => {
    const node = variable && !variable.isParameter && !variable.isReassigned ? variable.node : undefined;
    if (node?.type === "VariableDeclarator") return (node.id.type === "Identifier" && node.init) || undefined;
    return node?.type === "FunctionDeclaration" || node?.type === "ClassDeclaration" ? node : undefined;
  };

  /** The export that a chain of calls and members starts from, and the names along it. */
  function chainOf(node: AnyNode | undefined, depth: number): { binding: Binding; path: string[] } | undefined {
    if (!node || depth === 0) return undefined;
    if (node.type === "CallExpression" || node.type === "NewExpression") return chainOf(node.callee, depth);
    if (node.type === "AwaitExpression") return chainOf(node.argument, depth);
    if (node.type === "MemberExpression") {
      const chain = chainOf(node.object, depth);
      return chain && node.property.type === "Identifier"
        ? { ...chain, path: [...chain.path, node.property.name] }
        : undefined;
    }
    const reference = node.type === "Identifier" ? at.get(node.start) : undefined;
    const binding = reference && bindingOf(reference, snippet);
    if (binding) return { binding, path: binding.exported ? [binding.exported] : [] };
    return reference && chainOf(heldBy(reference), depth - 1);
  }

  /** Undefined if it uses what only the rest of the example gives it. */
  function codeOf(node: AnyNode, entry: Binding, depth: number): string | undefined {
    const edits = [];
    for (const reference of references.filter(({ start }) => start >= node.start && start < node.end)) {
      const { name, start, end, variable } = reference;
      const declared = variable?.node;
      if (
        declared
          ? declared.start >= node.start && declared.end <= node.end
          : name in globalThis && !OF_THE_PLACE.test(name)
      )
        continue;
      const text = reference.isWrite ? undefined : meaningOf(reference, entry, depth);
      if (text === undefined) return undefined;
      edits.push({
        start: start - node.start,
        end: end - node.start,
        text: shorthands.has(start) ? `${name}: ${text}` : text,
      });
    }
    const code = edited(source.slice(node.start, node.end), edits);
    return code.length <= LONGEST && !/\bimport\b/.test(code) ? code : undefined;
  }

  /** The value that it was given stands for an object only until the example has done something else with it. */
  function mayHaveChanged(reference: Reference): boolean {
    if (/Literal|Function|Class/.test(heldBy(reference)?.type ?? "")) return false;
    const memberAt = ({ end }: Reference): string | undefined =>
      /^\s*\.[\w$]+\(|^/.exec(source.slice(end, end + 100))?.[0].trim();
    const isAssigned = ({ end }: Reference): boolean =>
      /^(\.[\w$]+|\[.*?\])+\s*[+-]?=[^=]/.test(source.slice(end, end + 100));
    return references.some(
      (other) =>
        other.variable === reference.variable &&
        other.start < reference.start &&
        !other.isWrite &&
        (memberAt(other) !== memberAt(reference) || isAssigned(other)),
    );
  }

  function meaningOf(reference: Reference, entry: Binding, depth: number): string | undefined {
    const binding = bindingOf(reference, snippet);
    if (binding) {
      const isSame = binding.specifier === entry.specifier && binding.method === entry.method;
      return !isSame ? undefined : binding.exported ? memberOf("pkg", binding.exported) : "pkg";
    }
    const held = mayHaveChanged(reference) ? undefined : heldBy(reference);
    const code = held && depth > 0 ? codeOf(held, entry, depth - 1) : undefined;
    return code &&
      /^(Literal|Identifier|(Array|Object|Call|New|Member)Expression|TemplateLiteral)$/.test(held?.type ?? "")
      ? code
      : code && `(${code})`;
  }

  return candidates.flatMap((node) => {
    const chain = requiredBy(node, packageName) ? undefined : chainOf(node, DEEPEST);
    const code = chain && codeOf(node, chain.binding, DEEPEST);
    return chain && code ? { entry: chain.binding, path: chain.path, code } : [];
  });
}
