import { describe, expect, test } from "vitest";
import { forgottenRoot } from "../../../src/checks/exports/forgotten-root.js";
import { namedFilesOf } from "../../../src/checks/exports/named-files.js";
import { loadsOf } from "../../../src/checks/shared/loads.js";
import { claimsTypes, typedEntriesOf } from "../../../src/checks/types/typed-entries.js";
import { entryPointsOf } from "../../../src/model/entry-points.js";
import { lineThatIgnores } from "../../../src/model/ignore.js";
import { binsOf, hashedNamesAmong } from "../../../src/model/package-files.js";

let tarballs = 0;
const tarball = (fields, files) => ({ integrity: `${tarballs++}`, manifest: { name: "p", ...fields }, files });
const BOTH = { node: "22.20.0", checkedAs: ["commonjs", "esm"] };

async function loads(fields, files, project = {}) {
  const found = await loadsOf(tarball(fields, files), { ...BOTH, ...project });
  return found.map(({ method, subpath, target }) => `${method} ${subpath} ${target}`);
}

describe("the ways in which a package is loaded", () => {
  test.each([
    ["an implicit index", {}, ["index.js"], ["require . index.js", "import . index.js"]],
    [
      "a main that is a folder",
      { main: "./lib" },
      ["lib/index.js"],
      ["require . lib/index.js", "import . lib/index.js"],
    ],
    ["a main that is missing", { main: "dist/a.cjs" }, [], ["require . dist/a.cjs", "import . dist/a.cjs"]],
    ["JSON as the index", {}, ["index.json"], ["require . index.json"]],
    ["ESM only", { type: "module", exports: "./a.js" }, ["a.js"], ["import . a.js"]],
    ["ESM offered to require", { exports: { require: "./a.mjs" } }, ["a.mjs"], ["require . a.mjs"]],
    ["a dual package", { exports: { import: "./a.mjs", default: "./a.js" } }, [], ["require . a.js", "import . a.mjs"]],
    ["fallbacks", { exports: ["std:a", { import: "./a.mjs" }, "./a.js"] }, [], ["require . a.js", "import . a.mjs"]],
    ["types only", { main: "", types: "index.d.ts" }, ["index.d.ts"], []],
    ["a stylesheet as main", { main: "a.css" }, ["a.css"], []],
    ["another runtime's condition", { exports: { ".": { deno: "./a.js" } } }, ["a.js"], []],
    ["a folder mapping", { exports: { "./lib/": "./lib/" } }, ["lib/a.js"], []],
    ["odd values", { main: false, exports: { "./a": 7, "./b": [], "./c": { node: null } } }, [], []],
  ])("%s", async (_, fields, files, expected) => {
    expect(await loads(fields, files)).toEqual(expected);
  });

  test("module-sync counts only where Node has it", async () => {
    const fields = { exports: { "module-sync": "./a.mjs", import: "./b.mjs" } };
    expect(await loads(fields, [])).toEqual(["import . a.mjs"]);
    expect(await loads(fields, [], { node: "18.20.0" })).toEqual(["import . b.mjs"]);
  });

  test("a project of one module type uses the other way only where it must", async () => {
    const fields = { exports: { ".": "./a.js", "./b": "./b.mjs" } };
    expect(await loads(fields, [], { checkedAs: ["commonjs"] })).toEqual(["require . a.js", "import ./b b.mjs"]);
  });
});

test("wildcards follow Node's precedence, and say how far each file was meant", () => {
  const exports = {
    "./*": "./lib/*.js",
    "./private/*": null,
    "./b": "./b.js",
    "./x/*": "./x/*/*.js",
    "./dist/*": "./dist/*",
  };
  const files = ["lib/a.js", "lib/a.test.js", "lib/b.js", "lib/private/c.js", "x/d/d.js", "x/d/e.js", "dist/$&.js"];
  const entries = entryPointsOf({ exports }, files, []).map(({ subpath, role }) => `${subpath} ${role}`);
  expect(entries).toEqual([
    "./a wildcard",
    "./a.test incidental",
    "./b subpath",
    "./x/d wildcard",
    "./dist/$&.js incidental",
  ]);
});

test("a file that a wildcard opens is internal where its path says so, and one that is named never is", () => {
  const exports = { "./unsafe/*": "./lib/*", "./fp/*": "./fp/*.js", "./internal/named": "./named.js" };
  const entries = entryPointsOf({ exports }, ["lib/core.js", "fp/map.js", "fp/_shared/base.js"], []);
  expect(entries.filter(({ isInternal }) => !isInternal).map(({ subpath }) => subpath)).toEqual([
    "./fp/map",
    "./internal/named",
  ]);
  expect(entries).toHaveLength(4);
});

test("a name that reads as words is no bundler's chunk, unless another chunk has taken its place", () => {
  const files = ["hmac-sha256.js", "chunk-A1B2C3D4.js", "index.5f3a9c1e.mjs", "dep-Provider.js"];
  expect([...hashedNamesAmong(files, [])]).toEqual(["chunk-A1B2C3D4.js", "index.5f3a9c1e.mjs"]);
  expect(hashedNamesAmong(files, ["dep-Cq3_x-7Z.js"])).toContain("dep-Provider.js");
});

test("files are expected for public conditions, and not for the author's own", () => {
  const exports = { source: "./src/a.ts", browser: "./b.js", types: "./a.d.ts", default: "./a.js" };
  const named = namedFilesOf(tarball({ exports, main: "stale.js", module: "m", types: "a" }, ["m.js", "a.d.ts"]));
  expect(named.map(({ file }) => file)).toEqual(["b.js", "a.d.ts", "a.js", "stale.js", "m.js"]);
});

test("bins are read in every form", () => {
  expect([...binsOf({ name: "@s/tool", bin: "./cli.js" }, [])]).toEqual([["tool", "cli.js"]]);
  expect([...binsOf({ directories: { bin: "./bin" } }, ["bin/a", "bin/.keep", "binary"])]).toEqual([["a", "bin/a"]]);
  expect([...binsOf({ bin: { a: "", b: 3 } }, [])]).toEqual([]);
});

test("types are checked where they are claimed, in the modes that can import them", async () => {
  const check = async (fields, files) => {
    const packed = tarball(fields, files);
    const found = await loadsOf(packed, BOTH);
    const modes = ["nodenext-esm", "nodenext-commonjs", "bundler"];
    return claimsTypes(packed, found) && modes.map((mode) => typedEntriesOf(packed, found, mode).length);
  };
  expect(await check({}, ["index.js"])).toBe(false);
  expect(await check({ main: "a.js" }, ["a.js", "a.d.ts"])).toEqual([1, 1, 1]);
  expect(await check({ type: "module", exports: "./a.js" }, ["a.js", "a.d.ts"])).toEqual([1, 0, 1]);
  expect(await check({ types: "a.d.ts" }, ["a.d.ts"])).toEqual([1, 1, 1]);
  expect(await check({ exports: { ".": { types: "./a.d.ts" }, "./a.css": "./a.css" } }, ["a.d.ts"])).toEqual([1, 1, 1]);
});

test.each([
  ["./a", "./a", true],
  ["./a", "./ab", false],
  [".", "./a", false],
  ["./a/*", "./a/b/c", true],
  ["./*/x*x", "./a/x", false],
  ["./[a]", "./a", false],
])("the ignore line %s against %s", (line, name, expected) => {
  expect(lineThatIgnores([line], name) === line).toBe(expected);
});

test.each([
  ["exports without a root hides main", { main: "a.js", exports: { "./b": "./b.js" } }, "import a.js"],
  ["exports hides a CommonJS build", { main: "a.js", exports: { import: "./a.mjs" } }, "require a.js"],
  ["a condition is misspelt", { exports: { imports: "./a.mjs" } }, "import a.mjs"],
  ["a subpath lacks its dot", { exports: { "a.js": "./a.js" } }, "import a.js"],
  ["only bundlers are told", { module: "a.mjs" }, "import a.mjs"],
  ["there is no root, by choice", { exports: { "./a": "./a.js" } }, ""],
  ["the root is shut off", { main: "a.js", exports: { ".": null, "./b": "./b.js" } }, ""],
  ["main repeats the ES module", { main: "a.mjs", exports: { import: "./a.mjs" } }, ""],
  ["main is the command", { main: "a.js", bin: "a.js", exports: { "./b": "./b.js" } }, ""],
  ["the root is for another runtime", { exports: { workerd: "./a.js" } }, ""],
])("a root that is not offered, where %s", (_, fields, expected) => {
  const found = forgottenRoot(tarball(fields, ["a.js", "a.mjs", "b.js"]));
  expect(found.map(({ method, target }) => `${method} ${target}`).join()).toBe(expected);
});

test("sources that are opened beside a build are incidental, and those that are the package are not", () => {
  const roleWith = (root) =>
    entryPointsOf({ exports: { ".": root, "./src/*.js": "./src/*.js" } }, ["src/part.js"], ["import"]).at(-1).role;
  expect([roleWith("./dist/index.js"), roleWith("./src/index.js")]).toEqual(["incidental", "wildcard"]);
});
