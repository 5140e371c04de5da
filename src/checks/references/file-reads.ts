// The files beside a module that its code reads, where the path can be worked out without running it.
import { posix } from "node:path";
import type { AnyNode, Program } from "acorn";
import { fullAncestor } from "acorn-walk";
import type { Reference } from "../shared/scopes.js";
import { isInTry } from "./undefined-names.js";

export interface FileUse {
  /** From the package's root. */
  file: string;
  start: number;
  /** False where the code writes it, tests for it, or is ready for it to be missing. */
  isNeeded: boolean;
}

/** Stands for the package's folder. */
const ROOT = "/\0";
const READS = /^(readFile|readdir|createReadStream|fork|Worker)(Sync)?$/;
const MAKES_OR_TESTS =
  /^(writeFile|appendFile|createWriteStream|copyFile|cp|rename|mkdir|open|exists|pathExists|l?stat|access|unlink|rm)(Sync)?$/;
const DEEPEST = 8;

export function mayReadFiles(source: string): boolean {
  return (
    /__dirname|import\.meta\.(url|dirname)/.test(source) &&
    /readFile|readdir|createReadStream|fork\(|Worker\(/.test(source)
  );
}

export function fileUses(program: Program, references: Reference[], file: string): FileUse[] {
  const at = new Map(references.map((reference) => [reference.start, reference]));
  const calls: { node: AnyNode & { arguments: AnyNode[] }; name: string; isGuarded: boolean }[] = [];
  /** A bundler keeps the folder in a property, as ncc does in `__webpack_require__.ab`. */
  const assigned = new Map<string, AnyNode[]>();
  fullAncestor(program, (visited, _state, ancestors) => {
    const [node, path] = [visited as AnyNode, ancestors as AnyNode[]];
    if (node.type === "AssignmentExpression" && node.left.type === "MemberExpression" && !node.left.computed)
      assigned.set(calleeName(node.left), [...(assigned.get(calleeName(node.left)) ?? []), node.right]);
    if (node.type !== "CallExpression" && node.type !== "NewExpression") return;
    const name = calleeName(node.callee);
    const parent = path.at(-2);
    const isCaught = parent?.type === "MemberExpression" && calleeName(parent) === "catch";
    if (READS.test(name) || MAKES_OR_TESTS.test(name)) calls.push({ node, name, isGuarded: isCaught || isInTry(path) });
  });

  function textOf(node: AnyNode | null | undefined, depth = DEEPEST): string | undefined {
    if (!node || depth === 0) return undefined;
    const all = (nodes: AnyNode[]): string[] | undefined => {
      const texts = nodes.map((each) => textOf(each, depth - 1));
      return texts.every((each) => each !== undefined) ? texts : undefined;
    };
    switch (node.type) {
      case "Literal":
        return typeof node.value === "string" ? node.value : undefined;
      case "TemplateLiteral": {
        const parts = all(node.expressions);
        return parts && node.quasis.map(({ value }, place) => `${value.cooked}${parts[place] ?? ""}`).join("");
      }
      case "BinaryExpression":
        return node.operator === "+" ? all([node.left, node.right])?.join("") : undefined;
      case "Identifier": {
        const { variable } = at.get(node.start) ?? {};
        if (!variable) return own(node.name.replace(/^__/, ""), node.name.startsWith("__"));
        const held =
          !variable.isReassigned &&
          variable.node?.type === "VariableDeclarator" &&
          variable.node.id.type === "Identifier" &&
          variable.node.init;
        return held ? textOf(held, depth - 1) : undefined;
      }
      case "MemberExpression": {
        const name = calleeName(node);
        if (node.object.type === "MetaProperty") return own(name === "url" ? "filename" : name, true);
        if (node.object.type === "NewExpression" && /^(pathname|href)$/.test(name))
          return textOf(node.object, depth - 1);
        const [only, ...others] = node.computed ? [] : (assigned.get(name) ?? []);
        const text = others.length === 0 ? textOf(only, depth - 1) : undefined;
        return text?.startsWith(ROOT) ? text : undefined;
      }
      case "CallExpression":
      case "NewExpression":
        return resultOf(calleeName(node.callee), all(node.arguments));
      default:
        return undefined;
    }
  }

  function own(name: string, isOfModule: boolean): string | undefined {
    if (!isOfModule) return undefined;
    return name === "filename" ? `${ROOT}/${file}` : name === "dirname" ? posix.dirname(`${ROOT}/${file}`) : undefined;
  }

  return calls.flatMap(({ node, name, isGuarded }) =>
    node.arguments.slice(0, READS.test(name) ? 1 : 2).flatMap((argument) => {
      const path = posix.normalize(textOf(argument) ?? "");
      if (!path.startsWith(`${ROOT}/`)) return [];
      return {
        file: path.slice(ROOT.length + 1).replace(/\/$/, ""),
        start: node.start,
        isNeeded: READS.test(name) && !isGuarded,
      };
    }),
  );
}

function resultOf(name: string, given: string[] | undefined): string | undefined {
  const [first = "", second] = given ?? [];
  if (name === "URL")
    return second?.startsWith(ROOT) && !/^(\w+:|\/)/.test(first)
      ? posix.join(posix.dirname(second), first || "x", /(^|\/)\.\.?$/.test(first) ? "/" : "")
      : undefined;
  if (!given || !first.startsWith(ROOT)) return undefined;
  if (name === "join") return posix.join(...given);
  if (name === "resolve") return posix.resolve(...given);
  return name === "dirname" ? posix.dirname(first) : name === "fileURLToPath" ? first : undefined;
}

/** Of `fs.readFile`, `(0, fs_1.readFile)` and `readFile$1` alike. */
function calleeName(node: AnyNode | undefined): string {
  if (node?.type === "SequenceExpression") return calleeName(node.expressions.at(-1));
  if (node?.type === "MemberExpression") return calleeName(node.property);
  return node?.type === "Identifier" ? node.name.replace(/(?<=[a-z]{4})\$?\d+$/i, "") : "";
}
