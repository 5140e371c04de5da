import { expect, test } from "vitest";
import { expectExit, folderWith, inSuite, pkgtest, samplePackage } from "../support/cli.js";
import { slowTest } from "../support/slow.js";

const USES_ANSWER =
  'import assert from "node:assert";\nimport { answer } from "sample-pkg";\nassert.strictEqual(answer as number, 42);\n';

function typescriptPackage({ runWith, typescript = {}, config = {}, moduleTypes = ["commonjs"], files = {} }) {
  const fileTests = { testMatch: "checks/*.ts", runWith, transforms: { typescript } };
  return folderWith({
    ...samplePackage({ entry: { fileTests, moduleTypes }, config }),
    "index.d.ts": "export declare const answer: number;\n",
    "checks/a.ts": USES_ANSWER,
    ...files,
  });
}

const verdicts = (project) =>
  inSuite(project, "file").map(({ runWith, name, status }) => `${runWith} ${name} ${status}`);

slowTest("TypeScript tests run with every runner, as both module types, in node_modules and under PnP", async () => {
  const folder = typescriptPackage({
    runWith: ["node", "tsx", "ts-node", "bun"],
    moduleTypes: ["commonjs", "esm"],
    config: { packageManagers: ["bun", "yarn-berry"] },
    files: {
      "checks/mistyped.ts": 'import { answer } from "sample-pkg";\nconst word: string = answer;\nconsole.log(word);\n',
    },
  });
  const run = await pkgtest(folder);
  expectExit(run, 44);
  for (const project of run.projects) {
    const withBun = project.layout === "pnp" ? "skipped" : "passed";
    expect(verdicts(project), `${project.id}: ${JSON.stringify(project.tests)}`).toEqual([
      "node checks/a.ts passed",
      "node checks/mistyped.ts failed",
      "tsx checks/a.ts passed",
      "tsx checks/mistyped.ts passed",
      "ts-node checks/a.ts passed",
      "ts-node checks/mistyped.ts failed",
      `bun checks/a.ts ${withBun}`,
      `bun checks/mistyped.ts ${withBun}`,
    ]);
    expect(project.tests.find(({ status }) => status === "failed").output).toContain("mistyped.ts(2,7): error TS2322");
  }
});

test("under PnP each test runs once with tsx and ts-node", async () => {
  const counts = (name) =>
    `import fs from "node:fs";\nfs.appendFileSync("/tmp/${name}", ".");\nconsole.log(fs.readFileSync("/tmp/${name}", "utf8"));`;
  const folder = typescriptPackage({
    runWith: ["tsx", "ts-node"],
    config: { packageManagers: ["yarn-berry"] },
    files: { "checks/a.ts": counts("a"), "checks/b.ts": counts("b") },
  });
  const run = await pkgtest(folder);
  expectExit(run, 0);
  const dots = inSuite(run.projects[0], "file").map(({ output }) => /^\.+$/m.exec(output)[0]);
  expect(dots).toEqual([".", ".", "..", ".."]);
});

test("the package's own declarations are checked, and its const enums work under ts-node", async () => {
  const options = {
    runWith: ["node", "ts-node"],
    typescript: { version: "5.7.3" },
    config: { packageManagers: ["bun"] },
  };
  const withEnum = {
    "index.d.ts": "export declare const enum Size { Large = 3 }\n",
    "checks/a.ts": 'import { Size } from "sample-pkg";\nprocess.exit(Size.Large - 3);\n',
  };
  expectExit(await pkgtest(typescriptPackage({ ...options, files: withEnum })), 0);

  const broken = { "index.d.ts": "export declare const answer: number;\nexport declare const other: Missing;\n" };
  const run = await pkgtest(typescriptPackage({ ...options, files: broken }));
  expect(verdicts(run)).toEqual(["node checks/a.ts failed", "ts-node checks/a.ts failed"]);
  expect(inSuite(run, "file")[0].output).toContain("Cannot find name 'Missing'");
});

slowTest("what TypeScript 7 cannot do for any package is skipped, and the rest runs", async () => {
  const config = { packageManagers: ["bun", "yarn-berry"] };
  const run = await pkgtest(typescriptPackage({ runWith: ["node", "ts-node"], typescript: { version: "7" }, config }));
  expectExit(run, 0);
  expect(run.projects.map(verdicts)).toEqual([
    ["node checks/a.ts passed", "ts-node checks/a.ts skipped"],
    ["node checks/a.ts skipped", "ts-node checks/a.ts skipped"],
  ]);
});

test("odd names stay text, additional files arrive, and a timeout ends a process that left its group", async () => {
  const hold = "require('net').createServer().listen(5055); process.on('SIGTERM', () => {})";
  const folder = folderWith({
    ...samplePackage({ entry: { timeout: 5000, additionalFiles: ["data", ["note.txt", "notes"]] } }),
    "data/deep/one.txt": "1",
    "note.txt": "2",
    "checks/a.cjs": `require("child_process").spawn("node", ["-e", ${JSON.stringify(hold)}], { detached: true, env: { PATH: process.env.PATH } });`,
    "checks/b.cjs": 'require("net").createServer().listen(5055, () => process.exit(0));\n',
    "checks/c's $(exit 3) *é.cjs":
      'const read = require("fs").readFileSync; console.log(read("deep/one.txt") + read("notes/note.txt"));\n',
  });
  const run = await pkgtest(folder);
  expectExit(run, 44);
  expect(inSuite(run, "file")).toMatchObject([
    { status: "failed", timedOut: true, note: "It timed out after 5s (timeout)." },
    { status: "passed" },
    { status: "passed", output: "12\n" },
  ]);
});

test("--fail-fast stops the project and the projects after it", async () => {
  const files = { "checks/a.cjs": "process.exit(1);\n", "checks/b.cjs": "" };
  const run = await pkgtest(folderWith({ ...samplePackage({ config: { node: [22, 24] } }), ...files }), [
    "--failFast",
    "-p",
    "1",
  ]);
  expectExit(run, 44);
  expect(run.projects.map(({ status }) => status)).toEqual(["failed", "skipped"]);
  expect(inSuite(run, "file")).toHaveLength(1);
});

slowTest("each project checks the types as its own layout resolves them", async () => {
  const folder = typescriptPackage({
    runWith: ["node"],
    config: { packageManagers: ["npm", "yarn-berry"] },
    files: {
      "index.d.ts": 'import type { Headers } from "undici-types";\nexport declare const answer: number | Headers;\n',
    },
  });
  const run = await pkgtest(folder, ["-p", "1"]);
  expect(run.projects.map(verdicts)).toEqual([["node checks/a.ts passed"], ["node checks/a.ts failed"]]);
});
