import { isNamedFor, type PluginHost, type Tried } from "./host.js";
import { JAVASCRIPT_SAMPLE } from "./javascript-sample.js";

interface Linter {
  verify(code: string, config: unknown, file: string): { fatal?: boolean }[];
  defineRule(name: string, rule: unknown): void;
}
type Rule = { meta?: { schema?: unknown; docs?: { requiresTypeChecking?: boolean } } };

export const eslint: PluginHost = {
  name: "eslint",
  title: "ESLint",
  // The first with a Linter.
  supported: ">=4",
  claims: (manifest) => isNamedFor("eslint", manifest),
  async run(host, module) {
    const { Linter } = host as { Linter: { new (): Linter; version?: string } };
    const plugin = Object([module.default, Object(module.default).default, module].find((each) => Object(each).rules));
    const rules = Object.entries<Rule>(plugin.rules ?? {}).filter(([, rule]) => !needsMore(rule));
    const major = Number.parseInt(Linter.version ?? "4", 10);
    const linter = new Linter();
    if (major < 9) for (const [name, rule] of rules) linter.defineRule(`plugin/${name}`, rule);
    const lint = (code: string, names: string[]): { fatal?: boolean }[] => {
      const on = Object.fromEntries(names.map((name) => [`plugin/${name}`, 2]));
      const parserOptions = {
        ecmaVersion: major >= 8 ? "latest" : 2014 + major,
        sourceType: "module",
        ecmaFeatures: { jsx: true },
      };
      const flat = [{ files: ["**/*.jsx"], plugins: { plugin }, languageOptions: { parserOptions }, rules: on }];
      return linter.verify(code, major >= 9 ? flat : { parserOptions, env: { es6: true }, rules: on }, "sample.jsx");
    };
    const errorOf = (code: string, names: string[]): { error: unknown } | undefined => {
      try {
        return void lint(code, names);
      } catch (error) {
        return { error };
      }
    };

    // An older ESLint does not parse all of it.
    const lines = JAVASCRIPT_SAMPLE.filter((line) => lint(line, []).length === 0);
    const whole = lines.join("\n");
    if (lines.length === 0 || lint(whole, []).length > 0) throw new Error("It does not parse the sample.");
    const names = rules.map(([name]) => name);
    if (!errorOf(whole, names)) return names.map((part) => ({ part }));
    const inputs = ["", ...[...lines].sort((a, b) => a.length - b.length), whole];
    return names.map((part): Tried => {
      const input = errorOf(whole, [part]) && inputs.find((code) => errorOf(code, [part]));
      return input === undefined ? { part } : { part, input, ...errorOf(input, [part]) };
    });
  },
};

/** A rule that must be given options or types cannot be tried without the user's config. */
function needsMore({ meta }: Rule): boolean {
  const schema = Object(meta?.schema);
  return Boolean(meta?.docs?.requiresTypeChecking || schema.minItems > 0 || schema[0]?.required?.length > 0);
}
