// What the probes need of a compiled consumer. TypeScript 7's API and that of the JavaScript compilers both give it.

export interface AnySymbol {
  name: string;
  flags: number;
}

type Flag = "Alias" | "Variable" | "Function" | "Class" | "RegularEnum" | "ValueModule" | "Property";

export interface View<Node, Named extends AnySymbol, Type extends { flags: number }> {
  ts: { SymbolFlags: Record<Flag, number>; TypeFlags: { UniqueESSymbol: number } };
  checker: {
    getSymbolAtLocation(node: Node): Named | undefined;
    getTypeOfSymbolAtLocation(symbol: Named, node: Node): Type;
    getPropertiesOfType(type: Type): readonly Named[];
    getAliasedSymbol(symbol: Named): Named;
    getExportsOfModule(module: Named): readonly Named[];
  };
  /** The consumer's lines, each `import * as namespace from literal`. */
  imports: { specifier: string; literal: Node; namespace: Node }[];
  /** An export that the module's own file has, such as `default` or `export=`. */
  ownExport(module: Named, name: string): Named | undefined;
  /** With the members of what `export =` gives. */
  inheritedBy(module: Named, literal: Node): readonly Named[];
  formatOf(module: Named): "esm" | "commonjs" | undefined;
  isDeclared(symbol: Named): boolean;
  saysExport(symbol: Named): boolean;
  hasOnlyConstEnums(namespace: Named): boolean;
  canBe(type: Type, how: "called" | "constructed"): boolean;
  /** The errors of another consumer's file, which is an ES module. */
  compile(text: string): { line: number; code: number; message: string }[];
}
