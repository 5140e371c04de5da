import { expect, test } from "vitest";
import { failedTestsIn } from "../../../src/observe/test-output.js";
import { testCommandOf } from "../../../src/suites/own-tests/command.js";
import { builtFilesOf, standInFor } from "../../../src/suites/own-tests/sources.js";

test.each([
  [{ test: "xo && c8 --100 ava && tsd" }, "ava"],
  [
    { test: "npm run lint && npm run unit", lint: "eslint .", unit: "TZ=UTC mocha 'test/**'" },
    "TZ=UTC mocha 'test/**'",
  ],
  [
    { test: "run-s test:*", "test:types": "tsc", "test:unit": "vitest run --coverage --typecheck" },
    "vitest run --coverage.enabled=false",
  ],
  [{ test: "tsc && node --import=tsx --test test/*.ts" }, "node --import=tsx --test test/*.ts"],
  [{ test: "jest" }, "jest --coverage=false"],
  [{ test: "node test.js" }, "node test.js"],
  [{ test: "npm run test" }, "npm run test"],
])("the runner in %j", (scripts, text) => expect(testCommandOf(scripts).text).toBe(text));

test("a package with no tests is told what to add", () =>
  expect(() => testCommandOf({ test: 'echo "Error: no test specified" && exit 1' })).toThrow('no "test" script'));

test.each([
  [
    "tsc",
    { main: "dist/index.js" },
    ["dist/index.js", "dist/a/b.js"],
    ["src/index.ts", "src/a/b.ts"],
    {},
    { "src/index.ts": "dist/index.js", "src/a/b.ts": "dist/a/b.js" },
  ],
  [
    "a bundle",
    { main: "dist/sample-pkg.cjs.js" },
    ["dist/sample-pkg.cjs.js"],
    ["src/index.ts", "src/a.ts"],
    {},
    { "src/index.ts": "dist/sample-pkg.cjs.js" },
  ],
  [
    "two builds",
    { exports: { import: "./dist/esm/index.js", require: "./dist/cjs/index.js" } },
    ["dist/cjs/index.js", "dist/cjs/a.js", "dist/esm/index.js", "dist/esm/a.js"],
    ["src/index.ts", "src/a.ts"],
    {},
    { "src/index.ts": "dist/esm/index.js", "src/a.ts": "dist/esm/a.js" },
  ],
  [
    "rootDir",
    { main: "o/index.js" },
    ["o/index.js"],
    ["code/index.ts"],
    { rootDir: "code", outDir: "o" },
    { "code/index.ts": "o/index.js" },
  ],
  [
    "a source map",
    { main: "x/a.js" },
    ["x/a.js"],
    ["y/a.ts"],
    { maps: new Map([["x/a.js", '{"sources":["../y/a.ts"]}']]) },
    { "y/a.ts": "x/a.js" },
  ],
  [
    "no build",
    { main: "index.js" },
    ["index.js", "lib/index.js", "lib/a.js"],
    ["index.js", "lib/index.js", "lib/a.js", "a.js"],
    {},
    {},
  ],
])("the sources of %s", (_, manifest, files, sources, more, expected) => {
  const layout = { repositoryFiles: new Set(sources), maps: new Map(), from: "", ...more };
  const built = builtFilesOf({ manifest: { name: "sample-pkg", ...manifest }, files }, layout, "import");
  expect(Object.fromEntries(built)).toEqual(expected);
});

test.each([
  ["exports.a = 1;", /^module.exports = require\("..\/dist\/a.js"\);$/m],
  ["export = a;", /^export = require/m],
  ["export const a = 1;", /^export \* from "..\/dist\/a.js";\n$/m],
  ["export { a as default };", /^export default /m],
])("what stands in for %s", (text, pattern) => expect(standInFor("src/a.ts", text, "dist/a.js")).toMatch(pattern));

test.each([
  ["TAP", "ok 1 - a\nnot ok 2 - adds\nnot ok 3 - later # TODO\n", ["adds"]],
  ["node:test", "✔ a (1ms)\n✖ adds (1.5ms)\n✖ failing tests:\n✖ adds (1.5ms)\n", ["adds"]],
  [
    "Vitest",
    " FAIL  test/a.test.ts > sums > adds\n FAIL  test/b.test.ts [ test/b.test.ts ]\n",
    ["test/a.test.ts > sums > adds", "test/b.test.ts [ test/b.test.ts ]"],
  ],
  ["Jest", "FAIL test/a.js\n  ● Console\n  ● sums › adds\n", ["sums › adds"]],
  ["Mocha", "    1) adds\n  2 passing\n  1 failing\n\n  1) sums\n       adds:\n     AssertionError\n", ["sums adds"]],
  ["AVA", "  ✔ a\n  ✘ [fail]: adds\n  1 test failed\n", ["adds"]],
])("the failed tests of %s", (_, output, names) => expect(failedTestsIn(output)).toEqual(names));
