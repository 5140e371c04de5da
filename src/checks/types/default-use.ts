// Tries, inside the probe, what a README's first lines do with a default export: call it, construct it, or read a member.
import type { UnusableDefault } from "./protocol.js";
import type { AnySymbol, View } from "./view.js";

/** No such property, with a near one or without; not callable; not constructable. */
const NOT_THAT_VALUE = [2339, 2551, 2349, 2351];
const MOST_MEMBERS = 5;
const MOST_ENTRIES = 100;

/** By specifier. Only declarations that describe CommonJS are tried, since for those an ES module's default import is the whole module. */
export function unusableDefaults<Node, Named extends AnySymbol, Type extends { flags: number }>(
  view: View<Node, Named, Type>,
): Map<string, UnusableDefault> {
  const { checker, compile } = view;
  const entries = view.imports.flatMap(({ specifier, literal }) => {
    const module = checker.getSymbolAtLocation(literal);
    if (!module || view.formatOf(module) !== "commonjs" || view.ownExport(module, "export=")) return [];
    const symbol = view.ownExport(module, "default");
    if (!symbol) return [];
    const type = checker.getTypeOfSymbolAtLocation(symbol, literal);
    const members = checker.getPropertiesOfType(type).filter(({ name }) => /^(?!prototype$)[a-z]\w*$/i.test(name));
    const uses = [
      ...(view.canBe(type, "called") ? ["value()"] : []),
      ...(view.canBe(type, "constructed") ? ["new value()"] : []),
      ...members.slice(0, MOST_MEMBERS).map(({ name }) => `value.${name}`),
    ];
    return [{ specifier, uses }];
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
