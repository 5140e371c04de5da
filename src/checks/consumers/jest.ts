// Requires each entry point in a test, with Jest's own module loader. As by default, nothing in node_modules is compiled.
import fs from "node:fs";
import { stripVTControlCharacters } from "node:util";
import major from "semver/functions/major.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { ASSET, packageFileIn, start, writeImports, writeIn } from "./attempts.js";
import type { Bench, Consumer, Outcome } from "./consumer.js";

const START_MS = 120_000;
/** Browsers and Node have these and jsdom does not, so projects that test with it supply them. */
const LEFT_OUT_OF_JSDOM =
  "TextEncoder TextDecoder ReadableStream WritableStream TransformStream MessageChannel MessagePort BroadcastChannel " +
  "fetch Request Response Headers structuredClone setImmediate clearImmediate CompressionStream DecompressionStream";

const shared: Pick<Consumer, "name" | "package" | "tool"> = {
  name: "jest",
  package: "jest",
  async tool(version, _platform, find) {
    const jsdom = await find("jest-environment-jsdom", String(major(version)));
    return jsdom ? { packages: { jest: version, "jest-environment-jsdom": jsdom }, needsInstall: true } : undefined;
  },
};

export const jestWithNode: Consumer = {
  ...shared,
  title: "Jest",
  conditions: ["node", "require", "import"],
  tryEach: (specifiers, bench) => tryIn("node", specifiers, bench),
};

export const jestWithJsdom: Consumer = {
  ...shared,
  title: "Jest with jsdom",
  conditions: ["browser", "require"],
  isUnlikeNode: true,
  // Its tests run on Node, and yet it follows the "browser" condition.
  claim: ({ conditions, required, target }) =>
    conditions.includes("browser") && required !== undefined && required !== target ? "implied" : undefined,
  tryEach: (specifiers, bench) => tryIn("jsdom", specifiers, bench),
};

/** Jest needs a flag for ES modules. It would hide what users without it meet, so only those that need it get it. */
async function tryIn(environment: "node" | "jsdom", specifiers: string[], bench: Bench): Promise<Outcome[]> {
  const outcomes = new Map<string, Outcome>();
  for (const isImported of [false, true]) {
    const some = specifiers.filter((specifier) => bench.onlyImported.includes(specifier) === isImported);
    const results = some.length > 0 ? runJest(environment, some, isImported, bench) : [];
    for (const [index, specifier] of some.entries()) outcomes.set(specifier, results[index] ?? {});
  }
  return specifiers.map((specifier) => outcomes.get(specifier) ?? {});
}

function runJest(environment: string, specifiers: string[], isImported: boolean, bench: Bench): Outcome[] {
  const results = writeIn(bench, "results.jsonl", "");
  const loaded = isImported
    ? specifiers.map((each, index) => writeImports(`import-${index}.mjs`, [each], bench))
    : specifiers;
  const test = writeIn(
    bench,
    isImported ? "load.test.mjs" : "load.test.cjs",
    `${isImported ? 'import fs from "fs";\nimport { jest } from "@jest/globals";' : 'const fs = require("fs");'}
const tell = (outcome) => fs.appendFileSync(${JSON.stringify(results)}, JSON.stringify(outcome) + "\\n");
test.each(${JSON.stringify(loaded)})("%s", async (specifier) => {
  jest.resetModules();
  let resolved;
  try {
    ${isImported ? "await import(specifier);" : "resolved = require.resolve(specifier);\n    require(specifier);"}
    tell({ resolved });
  } catch (error) {
    tell({ resolved, error: String(error?.message ?? error), name: error?.name, stack: error?.stack, missing: error?.moduleName });
  }
}, ${bench.timeoutMs});
`,
  );
  const config = {
    rootDir: SANDBOX_PATHS.project,
    roots: [bench.folder],
    testRegex: `${test.replaceAll(".", "\\.")}$`,
    testEnvironment: environment === "node" ? `${bench.tool}/jest-environment-node` : jsdomEnvironment(bench),
    moduleNameMapper: { [ASSET.source]: writeIn(bench, "asset.cjs", 'module.exports = "";') },
    transform: {},
    cacheDirectory: `${bench.folder}/cache`,
    watchman: false,
  };
  const flags = isImported ? ["--experimental-vm-modules", "--no-warnings"] : [];
  const argv = [process.execPath, ...flags, `${bench.tool}/jest/bin/jest.js`, "--runInBand", "--forceExit"];
  const { output } = start([...argv, "--config", JSON.stringify(config)], bench, {}, START_MS + bench.timeoutMs);
  const outcomes = fs.readFileSync(results, "utf8").split("\n").filter(Boolean).map(outcomeOf);
  if (outcomes.length >= specifiers.length) return outcomes;
  // One of them ended the process, and those after it have not been tried.
  const rest = specifiers.slice(outcomes.length + 1);
  return [...outcomes, { error: output }, ...(rest.length > 0 ? runJest(environment, rest, isImported, bench) : [])];
}

function outcomeOf(line: string): Outcome {
  const { resolved, error, name = "Error", stack = "", missing } = JSON.parse(line);
  if (error === undefined) return { resolved };
  // A syntax error comes after a page of advice.
  const message = stripVTControlCharacters(error);
  const [, reason] = /^((?:Syntax)?Error: .*)$/m.exec(message.split("Details:")[1] ?? "") ?? [];
  const frames = String(stack)
    .split("\n")
    .filter((each) => /^\s+at .*\/sandbox\/project\/node_modules\//.test(each));
  const at = packageFileIn(`${message}\n${frames[0]}`);
  return { resolved, missing, at, error: [reason ?? `${name}: ${message}`, ...frames].join("\n") };
}

function jsdomEnvironment(bench: Bench): string {
  return writeIn(
    bench,
    "environment.cjs",
    `const exported = require(${JSON.stringify(`${bench.tool}/jest-environment-jsdom`)});
module.exports = class extends (exported.default ?? exported) {
  async setup() {
    await super.setup();
    for (const name of ${JSON.stringify(LEFT_OUT_OF_JSDOM.split(" "))}) this.global[name] ??= globalThis[name];
  }
};
`,
  );
}
