// Lists, inside the probe, the values that an entry point's declarations say its code exports.
import type { __String, Node, SourceFile, TypeChecker, Symbol as TypeScriptSymbol } from "typescript-api";
import type { Declared } from "./protocol.js";

/** `namespace` is the name in a consumer's `import * as name`. */
export function declaredBy(
  ts: typeof import("typescript-api"),
  checker: TypeChecker,
  module: TypeScriptSymbol | undefined,
  namespace: Node | undefined,
): Declared | undefined {
  const imported = namespace && checker.getSymbolAtLocation(namespace);
  if (!module || !namespace || !imported) return undefined;
  const { Alias, Variable, Function: Callable, Class, RegularEnum, ValueModule, Property } = ts.SymbolFlags;
  // What `export type` gives is among a module's exports, and not among the properties of its namespace.
  const readable = new Set(
    checker.getPropertiesOfType(checker.getTypeOfSymbolAtLocation(imported, namespace)).map(({ name }) => name),
  );
  const isValue = (symbol: TypeScriptSymbol): boolean => {
    // A declaration file without `export {}` exports even what it does not say to.
    const isMeant =
      symbol.flags & (Alias | Property) ||
      symbol.declarations?.some((node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export);
    const target = symbol.flags & Alias ? checker.getAliasedSymbol(symbol) : symbol;
    if (!isMeant || !readable.has(symbol.name) || !target.declarations) return false;
    // A unique symbol is often declared only to brand a type.
    if (target.flags & Variable)
      return !(checker.getTypeOfSymbolAtLocation(target, namespace).flags & ts.TypeFlags.UniqueESSymbol);
    if (target.flags & (Callable | Class | RegularEnum | Property)) return true;
    return Boolean(target.flags & ValueModule) && !Reflect.get(target, "constEnumOnlyModule");
  };
  const values = checker.getExportsOfModule(module).filter(isValue);
  const isAlsoType = (symbol: TypeScriptSymbol): boolean =>
    !(
      (symbol.flags & Alias ? checker.getAliasedSymbol(symbol) : symbol).flags &
      (Variable | Callable | RegularEnum | Property)
    );
  return {
    values: values.map(({ name }) => name),
    alsoTypes: values.filter(isAlsoType).map(({ name }) => name),
    hasExportEquals: module.exports?.has("export=" as __String) ?? false,
    isEsm: (module.declarations?.[0] as SourceFile | undefined)?.impliedNodeFormat === ts.ModuleKind.ESNext,
  };
}
