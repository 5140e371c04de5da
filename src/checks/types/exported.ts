// Lists, inside a probe, what each entry point's declarations export, and which values they say its code has.
import { unusableDefaults } from "./default-use.js";
import type { Declared, TypesMode, TypesRecord } from "./protocol.js";
import type { AnySymbol, View } from "./view.js";

export function exportedIn<Node, Named extends AnySymbol, Type extends { flags: number }>(
  view: View<Node, Named, Type>,
  mode: TypesMode,
): TypesRecord["exported"] {
  const { checker } = view;
  const unusable = mode === "nodenext-esm" ? unusableDefaults(view) : undefined;
  return view.imports.map(({ specifier, literal, namespace }) => {
    const module = checker.getSymbolAtLocation(literal);
    const symbols = module ? checker.getExportsOfModule(module) : [];
    const inherited = module ? view.inheritedBy(module, literal) : [];
    const namesOf = (some: readonly Named[]): string[] => some.map(({ name }) => name);
    return {
      specifier,
      offers: {
        via: "types",
        names: namesOf(symbols),
        inherited: inherited.length > symbols.length ? namesOf(inherited) : [],
      },
      declared: module && declaredBy(view, module, symbols, namespace),
      unusableDefault: unusable?.get(specifier),
    };
  });
}

function declaredBy<Node, Named extends AnySymbol, Type extends { flags: number }>(
  view: View<Node, Named, Type>,
  module: Named,
  symbols: readonly Named[],
  namespace: Node,
): Declared | undefined {
  const { ts, checker } = view;
  const imported = checker.getSymbolAtLocation(namespace);
  if (!imported) return undefined;
  const { Alias, Variable, Function: Callable, Class, RegularEnum, ValueModule, Property } = ts.SymbolFlags;
  // What `export type` gives is among a module's exports, and not among the properties of its namespace.
  const readable = new Set(
    checker.getPropertiesOfType(checker.getTypeOfSymbolAtLocation(imported, namespace)).map(({ name }) => name),
  );
  const values = symbols.flatMap((symbol) => {
    // A declaration file without `export {}` exports even what it does not say to.
    if (!readable.has(symbol.name) || !(symbol.flags & (Alias | Property) || view.saysExport(symbol))) return [];
    const target = symbol.flags & Alias ? checker.getAliasedSymbol(symbol) : symbol;
    const isOnlyValue = Boolean(target.flags & (Variable | Callable | RegularEnum | Property));
    // A unique symbol is often declared only to brand a type.
    const isValue =
      target.flags & Variable
        ? !(checker.getTypeOfSymbolAtLocation(target, namespace).flags & ts.TypeFlags.UniqueESSymbol)
        : isOnlyValue || target.flags & Class || (target.flags & ValueModule && !view.hasOnlyConstEnums(target));
    return isValue && view.isDeclared(target) ? [{ name: symbol.name, isOnlyValue }] : [];
  });
  return {
    values: values.map(({ name }) => name),
    alsoTypes: values.filter(({ isOnlyValue }) => !isOnlyValue).map(({ name }) => name),
    hasExportEquals: view.ownExport(module, "export=") !== undefined,
    isEsm: view.formatOf(module) === "esm",
  };
}
