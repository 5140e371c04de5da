// Finds the part of a package's test script that runs its tests. The rest, such as a linter, is about the sources.
import { PkgtestError } from "../../base/errors.js";

const RUNNER =
  /^(?:npx |bunx |(?:pnpm|yarn) (?:exec )?)?(?:vitest|jest|_?mocha|ava|tap|tape|uvu|borp|(?:node|tsx)\b.*(?: --test(?= |$)|\/(?:jest|mocha)(?:\.js)?(?= |$)))(?= |$)/;
const VARIABLES = /^(?:cross-env )?(?:\w+=(?:"[^"]*"|'[^']*'|\S*) )*/;
const COVERAGE = /^(?:c8|nyc)(?: .*?)? (?=(?:vitest|jest|_?mocha|ava|tape?|uvu|node|tsx|npm|pnpm|yarn)\b)/;
/** What `npm init` writes. */
export const NO_TESTS = /no test specified/;

export interface TestCommand {
  /** Shell text. */
  text: string;
  /** Its runner loads modules with `require`, whatever their format. */
  prefersCommonJs: boolean;
}

export function testCommandOf(scripts: Record<string, string>, given: string | undefined): TestCommand {
  const script = scripts.test;
  if (!given && (!script || NO_TESTS.test(script))) {
    throw new PkgtestError(
      'The package has no "test" script to run against the tarball.',
      'Add one, or give a command in pkgtest.yaml: ownTests: { run: "vitest run" }.',
    );
  }
  const found = runnersIn(given ?? script ?? "", scripts, 5);
  const text = given ?? (found.join(" && ") || (script ?? ""));
  const all = [text, ...found].join(" ");
  return { text, prefersCommonJs: /\bjest\b/.test(all) && !all.includes("experimental-vm-modules") };
}

function runnersIn(script: string, scripts: Record<string, string>, depth: number): string[] {
  return (depth > 0 ? script.split(/\s*(?:&&|;)\s*/) : []).flatMap((step) => {
    const [variables = ""] = VARIABLES.exec(step) ?? [];
    const command = step.slice(variables.length).replace(COVERAGE, "");
    const others = scriptsCalledBy(command, scripts);
    if (others.length > 0)
      return others.flatMap((name) =>
        runnersIn(scripts[name] ?? "", scripts, depth - 1).map((each) => variables + each),
      );
    return RUNNER.test(command) ? [variables + withoutSourceChecks(command)] : [];
  });
}

function scriptsCalledBy(command: string, scripts: Record<string, string>): string[] {
  const [, list] =
    /^(?:(?:npm|bun) run(?:-script)?|(?:pnpm|yarn)(?: run)?|node --run|run-[sp]|npm-run-all2?) (.*)/.exec(command) ??
    [];
  const patterns = (list?.split(" -- ")[0] ?? "").split(" ").map((word) => word.replace(/["']/g, ""));
  const matches = (name: string, pattern: string): boolean =>
    pattern.endsWith("*") ? name.startsWith(pattern.replace(/\*+$/, "")) : name === pattern;
  return Object.keys(scripts).filter((name) => patterns.some((pattern) => matches(name, pattern)));
}

/** The sources no longer run, so a threshold of coverage cannot be met, and their types are not those under test. */
function withoutSourceChecks(command: string): string {
  const bare = command.replace(
    / --(coverage|typecheck|experimental-test-coverage|test-coverage-\w+)([.=]\S+)?(?= |$)/g,
    "",
  );
  if (/\bvitest\b/.test(bare)) return `${bare} --coverage.enabled=false`;
  return /\bjest\b/.test(bare) ? `${bare} --coverage=false` : bare;
}
