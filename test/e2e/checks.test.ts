import { expect, test } from "vitest";
import { expectExit, folderWith, inSuite, pkgtest, writeFiles } from "../support/cli.js";
import { BROKEN_TYPES, ODD_BUT_HEALTHY } from "../support/flawed-packages.js";

const on = (manager) => ["--node", "22", "--pkg-manager", manager];
const namesOf = (tests, status) => tests.filter((test) => test.status === status).map(({ name }) => name);

test("an odd but healthy package passes, and is really loaded", async () => {
  const run = await pkgtest(folderWith(ODD_BUT_HEALTHY), on("npm"));
  expectExit(run, 0);
  expect(namesOf(run.tests, "passed")).toEqual(
    expect.arrayContaining([
      "import sample-pkg/awaits",
      "require sample-pkg/data",
      "import sample-pkg/keeps-running",
      "require sample-pkg/optional-peer",
      "grumpy --help",
      "strict --help",
      "stub --help",
      "script --help",
    ]),
  );
  expect(run.findings.find(({ kind }) => kind === "needs-browser").ignore).toBe('checks: { ignore: ["./widget"] }');
});

test("among 500 entry points, none hides, excuses or breaks another", async () => {
  const odd = {
    100: 'throw new Error("boom");',
    101: "process.exit(0);",
    102: "for (;;);",
    103: "globalThis.helper = () => {};",
    104: "helper();",
    105: 'setTimeout(() => { throw new Error("late"); }, 20);',
    106: 'require("../shared.js").claim();',
    107: 'require("../shared.js").claim();',
    108: 'throw new Error("silenced");',
    109: "process.kill(process.pid, 'SIGKILL');",
  };
  const entries = Array.from({ length: 500 }, (_, index) => [`lib/${index}.js`, odd[index] ?? "exports.answer = 42;"]);
  const folder = folderWith({
    ...Object.fromEntries(entries),
    "shared.js": 'let taken;\nexports.claim = () => { if (taken) throw new Error("taken"); taken = true; };',
    "package.json": { name: "sample-pkg", version: "1.0.0", exports: { "./*": { require: "./lib/*.js" } } },
    "pkgtest.yaml": { checks: { ignore: ["./108"] } },
  });
  const run = await pkgtest(folder, [...on("npm"), "--timeout", "4000"]);
  expectExit(run, 44);
  const loads = inSuite(run, "exports").filter(({ name }) => name.startsWith("require"));
  expect(namesOf(loads, "failed")).toEqual(
    [100, 101, 102, 104, 105, 109].map((index) => `require sample-pkg/${index}`),
  );
  expect(namesOf(loads, "skipped")).toEqual(["require sample-pkg/108"]);
  expect(namesOf(loads, "passed")).toHaveLength(493);
  expect(new Set(loads.map(({ log }) => log)).size).toBeLessThan(25);
});

test("under PnP, TypeScript finds what is wrong with the declarations and nothing else", async () => {
  const run = await pkgtest(folderWith(BROKEN_TYPES), on("yarn-berry"));
  expectExit(run, 44);
  const types = inSuite(run, "types");
  const broken = new Set(types.filter(({ status }) => status !== "passed").map(({ detail }) => detail.subject));
  expect([...broken].sort()).toEqual([
    "./dev-types",
    "./hidden",
    "./needs-left-out",
    "./no-extension",
    "./phantom",
    "./unbuilt",
    "./untyped",
    "./wrong",
  ]);
  expect(namesOf(types, "passed").filter((name) => name.includes("/sound"))).toHaveLength(3);
});

test("bins that cannot start fail under a manager that mends nothing", async () => {
  const folder = folderWith({
    "package.json": { name: "sample-pkg", version: "1.0.0", directories: { bin: "bin" } },
    "bin/bare": 'console.log("usage");\n',
    "bin/crlf": '#!/usr/bin/env node\r\nconsole.log("usage");\r\n',
    "bin/throws": '#!/usr/bin/env node\nthrow new Error("boom");\n',
    "bin/runs-its-argument": '#!/usr/bin/env node\nrequire(require("path").resolve(process.argv[2]));\n',
    "bin/swallows": '#!/usr/bin/env node\nimport("./gone.js").catch(console.error);\n',
    "bin/copes": '#!/usr/bin/env node\nconsole.log("Usage: copes"); import("./gone.js").catch(console.error);\n',
    "bin/drops": `#!/usr/bin/env node\nrequire("child_process").spawnSync("node", [__dirname + "/gone.js"], { stdio: "inherit" });\nconsole.error("done");\n`,
    "bin/works": '#!/usr/bin/env node\nconsole.log("usage");\n',
  });
  const run = await pkgtest(folder, on("yarn-v1"));
  expectExit(run, 44);
  expect(namesOf(inSuite(run, "bin"), "failed").sort()).toEqual([
    "bare --help",
    "crlf --help",
    "drops --help",
    "swallows --help",
    "throws --help",
  ]);
  expect(namesOf(inSuite(run, "bin"), "passed")).toEqual(["copes --help", "runs-its-argument --help", "works --help"]);
});

test("what only a call would show is a warning, once, and for those whom it would hit", async () => {
  const folder = folderWith({
    "package.json": {
      name: "sample-pkg",
      version: "1.0.0",
      engines: { node: ">=18" },
      files: ["lib"],
      exports: { ".": "./lib/index.js", "./here": "./lib/here.mjs" },
      dependencies: { debug: "4.3.4" },
    },
    "lib/index.js": 'exports.parts = () => require("./parts");\nexports.log = () => require("debug");\n',
    "lib/parts.js": `exports.time = () => require("ms");
exports.extra = () => require("../extra");
exports.sort = (list) => list.toSorted();
try { require("optional"); } catch {}`,
    "lib/here.mjs": "export const here = () => __dirname;\n",
    "lib/unreached.js": 'require("chai");\n',
    "extra.js": "",
  });
  const run = await pkgtest(folder, ["--node", "18", "--pkg-manager", "npm", "yarn-berry"]);
  expectExit(run, 0);
  expect(run.findings.map(({ kind, severity }) => `${severity} ${kind}`)).toEqual(
    Array(4).fill("warning may-fail-later"),
  );
  expect(run.findings.map(({ message, breaks }) => `${message} | ${breaks}`).sort()).toEqual([
    "Node 18 has no toSorted (lib/parts.js:3) | npm, Yarn PnP, on Node 18",
    "an ES module has no __dirname (lib/here.mjs:1) | npm, Yarn PnP, on Node 18",
    'code loads "ms" (lib/parts.js:1), which package.json does not list | Yarn PnP, on Node 18',
    'the tarball lacks "../extra" (lib/parts.js:2): on disk, but left out by "files" | npm, Yarn PnP, on Node 18',
  ]);

  writeFiles(folder, { "lib/index.js": 'require("ms");\n', "lib/here.mjs": "" });
  const eager = await pkgtest(folder, on("yarn-berry"));
  expect(eager.findings.map(({ kind }) => kind)).toEqual(["undeclared-dependency"]);
});

test("what only some consumers of a dual package would meet is a warning", async () => {
  const run = await pkgtest(
    folderWith({
      "package.json": {
        name: "sample-pkg",
        version: "1.0.0",
        type: "module",
        exports: {
          ".": { types: "./index.d.ts", import: "./esm/a.js", require: "./cjs/a.cjs" },
          "./*": { import: "./esm/*.js", require: "./cjs/*.cjs" },
        },
      },
      "index.d.ts": "export interface Bag extends Set<string> { union: number }\n",
      "esm/a.js": "",
      "esm/b.js": "",
      "cjs/a.cjs": "",
    }),
    on("npm"),
  );
  expectExit(run, 0);
  expect(run.findings.filter(({ severity }) => severity === "warning").map(({ message }) => message)).toEqual([
    expect.stringContaining("the tarball lacks cjs/b.cjs"),
    expect.stringContaining('require gets CommonJS for ".", but with the types of an ES module'),
    expect.stringContaining('index.d.ts does not compile with "target": "esnext"'),
  ]);
});

test("a CommonJS shim over an ES module is for newer Node, also where it catches the error", async () => {
  const files = {
    "package.json": { name: "sample-pkg", version: "1.0.0", exports: { ".": "./index.mjs", "./shim": "./shim.cjs" } },
    "index.mjs": "export const answer = 42;\n",
    "shim.cjs": 'try { module.exports = require("./index.mjs"); } catch { throw new Error("no renderer"); }\n',
  };
  const args = ["--node", "18", "22", "--pkg-manager", "bun"];
  const run = await pkgtest(folderWith(files), args);
  expectExit(run, 0);
  expect(run.findings).toMatchObject([{ kind: "module-format", severity: "warning" }]);
  const promised = { ...files, "package.json": { ...files["package.json"], engines: { node: ">=18" } } };
  expectExit(await pkgtest(folderWith(promised), args), 44);
});

test("CommonJS that fails only when it is imported is not saved by having been required", async () => {
  const run = await pkgtest(
    folderWith({
      "package.json": { name: "sample-pkg", version: "1.0.0" },
      "index.js": 'if (!module.parent) throw new Error("taken for the command");\n',
    }),
    on("bun"),
  );
  expectExit(run, 44);
  expect(namesOf(run.tests, "failed")).toEqual(["import sample-pkg"]);
});

test("a subpath may need the root's global, and a long line hides no error", async () => {
  const minified = Array.from({ length: 20 }, (_, index) => [
    `lib/${index}.cjs`,
    `export const a = "${"x".repeat(9000)}";`,
  ]);
  const folder = folderWith({
    ...Object.fromEntries(minified),
    "package.json": {
      name: "sample-pkg",
      version: "1.0.0",
      exports: { ".": "./index.js", "./plugin": "./plugin.js", "./*": { require: "./lib/*.cjs" } },
    },
    "index.js": "globalThis.Host = {};\n",
    "plugin.js": "Host.plugin = true;\n",
  });
  const { findings } = await pkgtest(folder, on("bun"));
  expect(findings.map(({ severity, kind }) => `${severity} ${kind}`)).toEqual([
    "error module-format",
    "warning crash-on-load",
  ]);
});
