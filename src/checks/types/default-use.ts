// Tries, inside the probe, what a README's first lines do with a default export: call it, construct it, or read a member.
import type { __String, ImportDeclaration, Program, SourceFile } from "typescript-api";
import type { UnusableDefault } from "./protocol.js";

/** No such property, with a near one or without; not callable; not constructable. */
const NOT_THAT_VALUE = [2339, 2551, 2349, 2351];
const MOST_MEMBERS = 5;
const MOST_ENTRIES = 100;

/**
 * By specifier. Only declarations that describe CommonJS are tried, since for those an ES module's default import is the
 * whole module. `compile` gives the errors of a consumer's file.
 */
export function unusableDefaults(
  ts: typeof import("typescript-api"),
  program: Program,
  consumer: SourceFile,
  compile: (text: string) => { line: number; code: number; message: string }[],
): Map<string, UnusableDefault> {
  const checker = program.getTypeChecker();
  const entries = consumer.statements.flatMap((statement) => {
    const { moduleSpecifier } = statement as ImportDeclaration;
    const module = checker.getSymbolAtLocation(moduleSpecifier);
    const symbol = module?.exports?.get("default" as __String);
    const isEsm = (module?.declarations?.[0] as SourceFile | undefined)?.impliedNodeFormat !== ts.ModuleKind.CommonJS;
    if (!symbol || isEsm || module?.exports?.has("export=" as __String)) return [];
    const type = checker.getTypeOfSymbolAtLocation(symbol, moduleSpecifier);
    const members = checker.getPropertiesOfType(type).filter(({ name }) => /^(?!prototype$)[a-z]\w*$/i.test(name));
    const uses = [
      ...(type.getCallSignatures().length > 0 ? ["value()"] : []),
      ...(type.getConstructSignatures().length > 0 ? ["new value()"] : []),
      ...members.slice(0, MOST_MEMBERS).map(({ name }) => `value.${name}`),
    ];
    return [{ specifier: moduleSpecifier.getText().slice(1, -1), uses }];
  });
  const lines = entries
    .slice(0, MOST_ENTRIES)
    .flatMap(({ specifier, uses }) => uses.map((use) => ({ specifier, use })));
  const textOf = ({ specifier, use }: (typeof lines)[number], name: string): string =>
    `import ${name} from ${JSON.stringify(specifier)}; ${use.replace("value", name)};`;

  const found = new Map<string, UnusableDefault>();
  const errors = lines.length > 0 ? compile(lines.map((each, index) => textOf(each, `value${index}`)).join("\n")) : [];
  for (const { line, code, message } of errors) {
    const tried = lines[line];
    if (tried && NOT_THAT_VALUE.includes(code) && !found.has(tried.specifier))
      found.set(tried.specifier, { example: textOf(tried, "value"), error: `TS${code}: ${message.split("\n", 1)[0]}` });
  }
  return found;
}
