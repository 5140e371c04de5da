import type { ImportDeclaration, NamespaceImport, Node, SourceFile, StringLiteral } from "typescript/ast";
import type { Symbol as Named, Program, Type } from "typescript/sync";
import type { Ts } from "../shared/native-api.js";
import type { View } from "./view.js";

type NativeView = View<Node, Named, Type>;

export function nativeView(ts: Ts, program: Program, consumer: SourceFile, compile: NativeView["compile"]): NativeView {
  const { checker } = program.getProject();
  const ownExport: NativeView["ownExport"] = (module, name) => module.getExports().get(name as never);
  // The `export` of a variable stands on its statement, two nodes up.
  const saysExport = (node: Node | undefined): boolean =>
    [node, node && Reflect.get(node.parent, "declarations") && node.parent.parent].some(
      (each) => each && Reflect.get(each, "modifierFlags") & ts.ModifierFlags.Export,
    );
  return {
    ts,
    checker,
    compile,
    ownExport,
    imports: [...consumer.statements].map((statement) => {
      const { moduleSpecifier: literal, importClause } = statement as ImportDeclaration;
      const namespace = (importClause?.namedBindings as NamespaceImport | undefined)?.name ?? literal;
      return { specifier: (literal as StringLiteral).text, literal, namespace };
    }),
    inheritedBy(module, literal) {
      const assigned = ownExport(module, "export=");
      const type = assigned && checker.getTypeOfSymbolAtLocation(assigned, literal);
      if (!type || type.flags & ts.TypeFlags.Primitive || checker.isArrayType(type) || checker.isTupleType(type))
        return [];
      if (ts.isObjectType(type) && type.objectFlags & ts.ObjectFlags.Class) return [];
      return [...checker.getExportsOfModule(module), ...checker.getPropertiesOfType(type)];
    },
    formatOf({ declarations: [file], name }) {
      // The name of a file's symbol is its path. That of a `declare module` is the specifier, which has no format.
      const format = file && name.startsWith('"/') && program.getSourceFileMetadataByPath(file.path)?.impliedNodeFormat;
      return format ? (format === ts.ModuleKind.ESNext ? "esm" : "commonjs") : undefined;
    },
    isDeclared: ({ declarations }) => declarations.length > 0,
    saysExport: ({ declarations }) => declarations.some((each) => saysExport(each.resolve())),
    hasOnlyConstEnums: ({ flags }) => Boolean(flags & ts.SymbolFlags.ConstEnumOnlyModule),
    canBe: (type, how) =>
      checker.getSignaturesOfType(type, how === "called" ? ts.SignatureKind.Call : ts.SignatureKind.Construct).length >
      0,
  };
}
