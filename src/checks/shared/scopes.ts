// Parses a file, and works out which declaration each name in it means.
import { type AnyNode, type Program, parse } from "acorn";
import { analyze } from "eslint-scope";

export interface Reference {
  name: string;
  start: number;
  end: number;
  isWrite: boolean;
  /** Absent for a global. */
  variable?: Variable;
}

export interface Variable {
  /** Its first declarator, function, class or import specifier. A parameter has its function, and says so. */
  node?: AnyNode;
  parent?: AnyNode;
  isParameter: boolean;
  isReassigned: boolean;
}

/** Undefined for what does not parse. CommonJS is read as a module is, but for its strictness. */
export function parsed(source: string, format: "commonjs" | "esm"): Program | undefined {
  const sourceType = format === "commonjs" ? "commonjs" : "module";
  try {
    return parse(source, {
      ecmaVersion: "latest",
      sourceType,
      ranges: true,
      allowHashBang: true,
      allowReturnOutsideFunction: true,
    });
  } catch {
    return undefined;
  }
}

/** Those inside `with`, or beside a direct `eval`, are left out, since only running the code tells what they mean. */
export function referencesIn(program: Program): Reference[] {
  const { scopes } = analyze(program as never, { ecmaVersion: 2022, sourceType: "module", fallback: "iteration" });
  const variables = new Map<unknown, Variable>();
  const isDynamic = (scope: (typeof scopes)[number] | null): boolean =>
    scope !== null &&
    scope.type !== "global" &&
    (scope.type === "with" || Reflect.get(scope, "directCallToEvalScope") || isDynamic(scope.upper));
  return scopes
    .filter((scope) => !isDynamic(scope))
    .flatMap(({ references }) => references)
    .map((reference) => {
      const { identifier, resolved } = reference;
      const [start = 0, end = 0] = identifier.range ?? [];
      if (resolved && !variables.has(resolved)) {
        const [{ node, parent, type } = { node: undefined, parent: undefined, type: "" }] = resolved.defs;
        const isReassigned = resolved.references.some((each) => each.isWrite() && !each.init);
        variables.set(resolved, { node, parent, isParameter: type === "Parameter", isReassigned } as Variable);
      }
      return { name: identifier.name, start, end, isWrite: reference.isWrite(), variable: variables.get(resolved) };
    });
}

export function lineAt(source: string, offset: number): number {
  return source.slice(0, offset).split("\n").length;
}

/** Replaces parts of a text, which must not overlap. */
export function edited(source: string, edits: { start: number; end: number; text: string }[]): string {
  return edits
    .toSorted((a, b) => b.start - a.start)
    .reduce((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), source);
}

/** A syntax tree can be deeper than the stack. Undefined if it was. */
export function unlessTooDeep<Result>(walk: () => Result): Result | undefined {
  try {
    return walk();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
