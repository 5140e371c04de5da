// What each entry point exports, at any depth of namespaces, with the code by which a consumer names it.
import type { Checker, Program, Symbol as TypeScriptSymbol } from "typescript/sync";
import { memberOf } from "../shared/uses/code.js";
import type { Ts } from "./compiler.js";
import { isPrivateName, isUnstable, pathOf } from "./outline.js";

export interface Exported {
  entry: number;
  /** From the entry point. It is empty for what `export =` gives. */
  path: string[];
  code: string;
  symbol: TypeScriptSymbol;
  /** The name of its declaration. */
  declared: string;
  /** It was exported already, by another name. */
  isRepeat: boolean;
}

const DEEPEST = 3;

/** `_m0` is all that the first entry point exports, and `_d0` its default export. */
export function importsOf(specifiers: string[]): string {
  return specifiers.map((each, place) => `import _d${place}, * as _m${place} from ${JSON.stringify(each)};\n`).join("");
}

export function exportsOf(ts: Ts, program: Program, file: string): { all: Exported[]; found: Set<number> } {
  const checker: Checker = program.getProject().checker;
  const { Alias, Module } = ts.SymbolFlags;
  const [all, found, seen] = [[] as Exported[], new Set<number>(), new Set<number>()];
  const add = (entry: number, path: string[], code: string, given: TypeScriptSymbol): void => {
    const symbol = given.flags & Alias ? checker.getAliasedSymbol(given) : given;
    const nodes = symbol.declarations.flatMap((each) => each.resolve() ?? []);
    if (nodes.length === 0 || nodes.every(isUnstable)) return;
    const isRepeat = seen.has(symbol.id);
    seen.add(symbol.id);
    all.push({ entry, path, code, symbol, declared: pathOf(nodes[0])[0] ?? "", isRepeat });
    if (symbol.flags & Module && !isRepeat && path.length > 0 && path.length < DEEPEST)
      addMembers(entry, path, code, symbol);
  };
  const addMembers = (entry: number, path: string[], code: string, owner: TypeScriptSymbol): void => {
    for (const member of checker
      .getExportsOfModule(owner)
      .filter(({ name }) => !isPrivateName(name) && name !== "prototype" && name !== "export=")) {
      const isDefault = path.length === 0 && member.name === "default";
      add(entry, [...path, member.name], isDefault ? `_d${entry}` : memberOf(code, member.name), member);
    }
  };
  for (const [entry, statement] of [...(program.getSourceFile(file)?.statements ?? [])].entries()) {
    const module = checker.getSymbolAtLocation(Reflect.get(statement, "moduleSpecifier"));
    if (!module || Array.isArray(module)) continue;
    found.add(entry);
    const assigned = module.getExports().get("export=" as never);
    if (assigned) add(entry, [], `_d${entry}`, assigned);
    addMembers(entry, [], `_m${entry}`, module);
  }
  return { all, found };
}
