// What the built-in checks do at scale and under a flag. The packages in test/cases cover each kind of fault.
import { expect, test } from "vitest";
import { packageOf } from "../support/cases.js";
import { expectExit, folderWith, inSuite, pkgtest, writeFiles } from "../support/cli.js";
import { slowTest } from "../support/slow.js";

const on = (manager, node = "22") => ["--node", node, "--pkg-manager", manager];
const namesOf = (tests, status) => tests.filter((test) => test.status === status).map(({ name }) => name);

test("among 1,000 entry points, none hides, excuses or breaks another", async () => {
  const odd = {
    100: 'throw new TypeError("boom" + module.id.length);\nexports.a = 1;',
    101: "process.exit(0);",
    102: "for (;;);",
    103: "globalThis.helper = () => {};",
    104: "helper();",
    105: 'setTimeout(() => { throw new Error("late"); }, 20);',
    106: 'require("../shared.js").claim();',
    107: 'require("../shared.js").claim();',
    108: 'throw new Error("silenced");',
    109: "process.kill(process.pid, 'SIGKILL');",
    110: 'require("fs").extra = () => {}; process.env.READY = "1"; Object.defineProperty(globalThis, "fixed", { value: 1 });',
    111: 'require("fs").extra();',
    112: "process.env.READY.length;",
    113: "fixed;",
    114: 'process.on("uncaughtException", () => {});',
    115: 'setTimeout(() => { throw new Error("swallowed"); }, 20);',
  };
  const entries = Array.from({ length: 1000 }, (_, index) => [`lib/${index}.js`, odd[index] ?? "exports.answer = 42;"]);
  const folder = folderWith({
    ...Object.fromEntries(entries),
    "shared.js": 'let taken;\nexports.claim = () => { if (taken) throw new Error("taken"); taken = true; };',
    "package.json": { name: "sample-pkg", version: "1.0.0", exports: { "./*": { require: "./lib/*.js" } } },
    "pkgtest.yaml": { checks: { ignore: ["./108"] } },
  });
  const run = await pkgtest(folder, [...on("bun"), "--timeout", "4000"]);
  expectExit(run, 44);
  const loads = inSuite(run, "exports").filter(({ name }) => name.startsWith("require"));
  expect(namesOf(loads, "failed")).toEqual(
    [100, 101, 102, 104, 105, 109, 111, 112, 113, 115].map((index) => `require sample-pkg/${index}`),
  );
  expect(namesOf(loads, "skipped")).toEqual(["require sample-pkg/108"]);
  expect(namesOf(loads, "passed")).toHaveLength(989);
  expect(new Set(loads.map(({ log }) => log)).size).toBeLessThan(40);
});

slowTest("entry points share a process on the oldest and the newest Node, under Yarn PnP too", async () => {
  const entries = Array.from({ length: 50 }, (_, index) => [`lib/${index}.mjs`, 'import "../shared.cjs";']);
  const folder = folderWith({
    ...Object.fromEntries(entries),
    "shared.cjs": "globalThis.shared = true;",
    "package.json": { name: "sample-pkg", version: "1.0.0", exports: { "./*": "./lib/*.mjs" } },
  });
  const run = await pkgtest(folder, ["--node", "18", "latest", "--pkg-manager", "bun", "yarn-berry"]);
  expectExit(run, 0);
  for (const project of run.projects) {
    expect(new Set(inSuite(project, "exports").map(({ log }) => log)).size, project.id).toBeLessThan(5);
  }
});

test("under Yarn PnP a bin is Node's main module, and one that needs Yarn's variables still passes", async () => {
  const script = (code) => `#!/usr/bin/env node\n${code}`;
  const folder = folderWith({
    "main.cjs": script('if (require.main === module && process.argv[2] === "--help") null.crash;'),
    "yarn.cjs": script("console.log(process.env.npm_config_user_agent.length);"),
    "package.json": { name: "sample-pkg", version: "1.0.0", bin: { a: "main.cjs", b: "yarn.cjs" } },
  });
  const run = await pkgtest(folder, on("yarn-berry"));
  expect(inSuite(run, "bin")).toMatchObject([
    { name: "a --help", status: "failed" },
    { name: "b --help", status: "passed" },
  ]);
});

test("a long line hides no error", async () => {
  const minified = Array.from({ length: 6 }, (_, index) => [
    `lib/${index}.cjs`,
    `export const a = "${"x".repeat(9000)}";`,
  ]);
  const folder = folderWith({
    ...Object.fromEntries(minified),
    "package.json": { name: "sample-pkg", version: "1.0.0", exports: { "./*": { require: "./lib/*.cjs" } } },
  });
  expect((await pkgtest(folder, on("bun"))).findings).toMatchObject([{ severity: "error", kind: "module-format" }]);
});

test("--strict fails on a warning, until its fingerprint is accepted, under any manager and Node", async () => {
  const folder = packageOf("exports/needs-a-dom", "broken");
  const run = await pkgtest(folder, [...on("bun"), "--strict"]);
  expectExit(run, 44);
  expect(run.findings).toMatchObject([{ severity: "warning" }]);
  writeFiles(folder, { "pkgtest.yaml": { checks: { ignore: [run.findings[0].fingerprint] } } });
  const accepted = await pkgtest(folder, [...on("pnpm", "24"), "--strict"]);
  expectExit(accepted, 0);
  expect(accepted.findings).toEqual([]);
});

test("a masked value does not change the diagnosis, and is still hidden", async () => {
  const folder = packageOf("exports/dev-dependency", "broken");
  writeFiles(folder, { "pkgtest.yaml": { sandbox: { passEnv: ["WORD", "NAME"] } } });
  const run = await pkgtest(folder, [...on("bun"), "--trust"], { WORD: "module", NAME: "colors" });
  expect(run.findings).toMatchObject([
    { kind: "undeclared-dependency", fix: expect.stringContaining('move "pico***"') },
  ]);
  expect(JSON.stringify([run.printed, run.projects, run.findings])).not.toContain("picocolors");
});

test("an error of pkgtest's own in a later check keeps the findings so far", async () => {
  const folder = folderWith({
    "package.json": { name: "sample-pkg", version: "1.0.0", scripts: { postinstall: "node spoil.js" } },
    "spoil.js": 'require("fs").writeFileSync("../../.pkgtest/types.cjs", "");\n',
    "index.js": 'require("./gone.js");\n',
    "index.d.ts": "export {};\n",
  });
  const run = await pkgtest(folder, [...on("bun"), "--project", "node22-bun"]);
  expectExit(run, 44);
  expect(run.projects).toMatchObject([
    { status: "error", error: { message: expect.stringContaining("could not finish for the types suite") } },
  ]);
  expect(run.findings).toMatchObject([{ kind: "missing-file" }]);
});

test("names such as constructor and __proto__ are only names", async () => {
  const folder = folderWith({
    "package.json": {
      name: "sample-pkg",
      version: "1.0.0",
      bin: { constructor: "cli.js", toString: "cli.js" },
      exports: { ".": "./index.js", "./constructor": "./index.js", "./__proto__": "./later.js" },
    },
    "index.js": "exports.constructor = 1;\nexports.hasOwnProperty = 2;\n",
    "later.js": 'exports.run = () => require("valueOf");\n',
    "cli.js": '#!/usr/bin/env node\nconsole.log("usage");\n',
  });
  const run = await pkgtest(folder, on("npm"));
  expectExit(run, 0);
  expect(namesOf(run.tests, "passed")).toContain("require sample-pkg/__proto__");
  expect(run.findings.filter(({ severity }) => severity !== "note")).toMatchObject([
    { kind: "may-fail-later", message: expect.stringMatching(/"valueOf".*does not list/) },
  ]);
});
