import { expect, test } from "vitest";
import { expectExit, folderWith, inSuite, pkgtest } from "../support/cli.js";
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
    "bin/works": '#!/usr/bin/env node\nconsole.log("usage");\n',
  });
  const run = await pkgtest(folder, on("yarn-v1"));
  expectExit(run, 44);
  expect(namesOf(inSuite(run, "bin"), "failed").sort()).toEqual(["bare --help", "crlf --help", "throws --help"]);
  expect(namesOf(inSuite(run, "bin"), "passed")).toEqual(["works --help"]);
});
