import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { PkgtestError } from "../../../src/base/errors.js";
import { machine } from "../../support/config.js";

const bomb = ["a0: &a0 [x, x, x, x, x, x, x, x, x]"];
for (let level = 1; level < 12; level++) bomb.push(`a${level}: &a${level} [${Array(9).fill(`*a${level - 1}`)}]`);
const mergeBomb = ["a0: &a0 { x: 1 }"];
for (let level = 1; level < 30; level++)
  mergeBomb.push(`a${level}: &a${level} { <<: [${Array(9).fill(`*a${level - 1}`)}] }`);

test.each([
  [
    "a misspelt key",
    "node: [22]\n\npackageManger: [npm]\n",
    /^pkgtest\.yaml:3: unknown key "packageManger"\. Did you mean "packageManagers"\?/,
  ],
  [
    "a nested one",
    "entries:\n  - fileTests:\n      testMatch: a\n      run_with: node",
    /:4: .*"entries\[0\].fileTests.run_with".*"runWith"/,
  ],
  ["a blank one", "node: 22\nentrys:", /:2: .*Did you mean "entries"/],
  ["a key at the wrong level", "node: 22\npassEnv: [A]", /:2: .*belongs at sandbox\.passEnv/],
  ["a key like no other", "sandbox:\n  zzzzzzzz: 1", /:2: .*Valid keys: runtime, image, /],
  [
    "a misspelt manager",
    "packageManagers:\n  - npm\n  - pnmp",
    /:3: packageManagers\[1\]: .*did you mean pnpm.*"pnmp"/,
  ],
  ["a bare yarn", "packageManagers: yarn", /yarn-v1 or yarn-berry/],
  ["a repeated manager", "packageManagers:\n  - npm\n  - NPM", /:3: .*listed twice/],
  ["a Node version", "node:\n  - 22\n  - twenty", /:3: node\[1\]: expected a Node version.*"twenty"/],
  ["a list without commas", "node: 18 20", /:1: node: expected a Node version/],
  ["an empty matrix", "node: []", /:1: node: expected at least one value/],
  [
    "a size without a unit",
    "sandbox:\n  limits:\n    memory: 512",
    /:3: sandbox.limits.memory: expected a size such as/,
  ],
  ["a timeout past Node's timers", "timeout: 99999999999", /at most 24 days/],
  ["a URL for a host", "sandbox:\n  network:\n    allow:\n      - https://a.test/", /:4: .*no scheme or path/],
  ["an unquoted wildcard", "sandbox:\n  network:\n    allow:\n      - *.a.test", /:4: .*alias\.\nPut quotes/],
  ["an unquoted negation", "matchIgnore:\n  - !keep", /:2: .*\n.*quotes/],
  ["tabs", "sandbox:\n\tpython: true", /:2: .*[Tt]abs/],
  ["a pasted space", "node:\u00a020\nlocks: true", /:1: .*\n.*no-break/],
  ["a pasted fence", "```yaml\nlocks: true\n```", /:1: .*\n.*Markdown/],
  ["a NUL in a value", 'sandbox:\n  env: { A: "a\\0" }', /:2: .*without a NUL/],
  ["a thousands separator", "timeout: 30.000", /:1: timeout: expected milliseconds/],
  ["a repeated key", "node: 20\nnode: 22", /:2: the key "node" is repeated/],
  ["a list for a file", "- node", /:1: the file: expected keys with values/],
  ["a project's name", "packageJson:\n  name: x", /:2: packageJson.name: pkgtest sets/],
  [
    "a missing file to copy",
    "entries:\n  - additionalFiles:\n      - nope.txt",
    /:3: additionalFiles names nope.txt, which does not/,
  ],
  ["a copy out of the project", "additionalFiles: [[package.json, ../up]]", /expected a folder inside the project/],
  ["nothing to run", "node: 22\nchecks: false", /:2: checks are off/],
  ["a newer format", "version: 2\nnewKey: 1", /:1: .*format version 2.*\nUpdate/],
  ["an escape in a key", '"\\e[2Jx": 1', /unknown key "\\u\{1b\}\[2Jx"/],
  ["a large file", `#${"x".repeat(2 ** 20)}`, /limit of 1 MB/],
  ["an alias bomb", bomb.join("\n"), /aliases expand past the limit of 1000/],
  ["a bomb of merges", mergeBomb.join("\n"), /limit of/],
  ["too many aliases", `a: [${Array.from({ length: 1001 }, (_, n) => `&a${n} 1, *a${n}`)}]`, /limit of 1000/],
  ["a circular alias", "packageJson: &a { self: *a }", /limit of/],
  [
    "endless nesting",
    `packageJson: { a: ${"[".repeat(20_000)}${"]".repeat(20_000)} }`,
    /^pkgtest\.yaml:1: .*limit of 100 /,
  ],
])("%s", async (_, text, expected) => {
  expect(await machine({ "pkgtest.yaml": text }).refusal()).toMatch(expected);
});

test.each([
  ["pkgtest.config.json", '{\n  "node": [22],\n}', /^pkgtest\.config\.json:3: this is not valid JSON/],
  [
    "pkgtest.config.json",
    '{\n  "node": [22,],\n  "locks": true\n}',
    /^pkgtest\.config\.json:2: this is not valid JSON/,
  ],
  ["pkgtest.config.json", '{\n  "node": [22],\n  "lock": true\n}', /:3: .*Did you mean "locks"/],
  ["pkgtest.config.mjs", "export default {\n  node: [20.10],\n};", /:2: node\[0\]: expected quotes/],
  ["pkgtest.config.ts", "const a = 1;\nconst b = ;", /^pkgtest\.config\.ts:2: the config failed to load/],
  ["pkgtest.config.cjs", '\n\nthrow new Error("no");', /^pkgtest\.config\.cjs:3: the config failed to load: no\n/],
  ["pkgtest.config.js", "export const config = {};", /does not export a config/],
  ["pkgtest.config.js", "const config = {};", /does not export a config/],
])("%s: %j", async (name, text, expected) => {
  expect(await machine({ [name]: text }).refusal()).toMatch(expected);
});

test.each(["mise.toml", ".env"])("variables that double in %s are refused", async (name) => {
  const lines = Array.from({ length: 40 }, (_, n) => `A${n + 1}="$A${n}$A${n}"`);
  const text = [name === ".env" ? "" : "[env]", 'A0="x"', ...lines].join("\n");
  const files = { "pkgtest.yaml": "mise: { env: true }", "mise.toml": "env._.file = '.env'", [name]: text };
  expect(await machine(files).refusal()).toMatch(/limit of 1 MB/);
});

test("two configs, a missing one, a bad flag and a device are each named", async () => {
  const { refusal, folder } = machine({ "pkgtest.yaml": "", "pkgtest.config.json": "{}" });
  expect(await refusal()).toMatch(/pkgtest\.yaml and pkgtest\.config\.json/);
  expect(await refusal({ configPath: "other.yaml" })).toMatch(/no config file at other\.yaml/);
  expect(await refusal({ configPath: "pkgtest.yaml", overrides: { node: ["new"] } })).toMatch(/--node: "new"/);
  fs.symlinkSync("/dev/zero", path.join(folder, "endless.yaml"));
  expect(await refusal({ configPath: "endless.yaml" })).toMatch(/not a regular file/);
});

test("any value under any key is taken or refused, and never crashes", async () => {
  const { write, load } = machine();
  const key = fc.constantFrom(
    ..."node packageManagers packageManager entries sandbox env network allow limits memory checks locks ports fileTests binTests additionalFiles packageJson additionalDependencies __proto__ constructor".split(
      " ",
    ),
  );
  const config = fc.object({
    key,
    maxDepth: 3,
    maxKeys: 2,
    values: [fc.constantFrom(null, true, 22, "npm", ""), fc.string()],
  });
  const survives = async (value) => {
    write({ "pkgtest.yaml": value });
    await load().catch((error) => expect(error).toBeInstanceOf(PkgtestError));
  };
  await fc.assert(fc.asyncProperty(config, survives), { seed: 5, numRuns: 400 });
});
