import type {
  __String,
  ImportDeclaration,
  Symbol as Named,
  NamespaceImport,
  Node,
  Program,
  SourceFile,
  Type,
} from "typescript-api";
import type { View } from "./view.js";

type JavaScriptView = View<Node, Named, Type>;

export function javaScriptView(
  ts: typeof import("typescript-api"),
  program: Program,
  consumer: SourceFile,
  compile: JavaScriptView["compile"],
): JavaScriptView {
  const checker = program.getTypeChecker();
  return {
    ts,
    checker,
    compile,
    imports: consumer.statements.map((statement) => {
      const { moduleSpecifier: literal, importClause } = statement as ImportDeclaration;
      const namespace = (importClause?.namedBindings as NamespaceImport | undefined)?.name ?? literal;
      return { specifier: JSON.parse(literal.getText()), literal, namespace };
    }),
    ownExport: (module, name) => module.exports?.get(name as __String),
    // It is not public, so a later TypeScript may lack it.
    inheritedBy: (module) => Reflect.get(checker, "getExportsAndPropertiesOfModule")?.(module) ?? [],
    formatOf(module) {
      const format = (module.declarations?.[0] as SourceFile | undefined)?.impliedNodeFormat;
      return format && (format === ts.ModuleKind.ESNext ? "esm" : "commonjs");
    },
    isDeclared: ({ declarations }) => declarations !== undefined,
    saysExport: ({ declarations = [] }) =>
      declarations.some((node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export),
    hasOnlyConstEnums: (namespace) => Boolean(Reflect.get(namespace, "constEnumOnlyModule")),
    canBe: (type, how) => (how === "called" ? type.getCallSignatures() : type.getConstructSignatures()).length > 0,
  };
}
