import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ALL_MANAGERS, expectExit, folderWith, inSuite, pkgtest, samplePackage, writeFiles } from "../support/cli.js";
import { slowTest } from "../support/slow.js";

const berryWith = (nodeLinker) => ({
  packageManager: "yarn-berry",
  alias: nodeLinker,
  options: { yarnrc: { nodeLinker } },
});
const EVERY_KIND = [
  ...ALL_MANAGERS,
  "npm@10",
  "npm@11",
  "pnpm@9",
  "pnpm@10.8",
  "pnpm@10",
  "pnpm@11",
  berryWith("node-modules"),
];
const MARKS_INSTALL = {
  manifest: { scripts: { postinstall: "node mark.js" }, bin: { sample: "cli.js" }, dependencies: { ms: "2.1.3" } },
  files: {
    "mark.js": 'require("fs").writeFileSync(__dirname + "/marked.js", "");\n',
    "cli.js": '#!/usr/bin/env node\nconsole.log(require("ms")(Number(process.argv[2])), process.env.WORD);\n',
    "checks/a.cjs": 'require("sample-pkg/marked.js"); console.log(process.version);\n',
  },
};

test("every manager installs with scripts on, and runs files, bins and scripts with nothing to report", async () => {
  const entry = {
    binTests: { sample: [{ args: "$((60 * 1000))", env: { WORD: "a b" } }] },
    scriptTests: [{ name: "who", script: "sample 1000 && echo $npm_config_user_agent" }],
  };
  const config = { node: [24], packageManagers: EVERY_KIND };
  const folder = folderWith({
    ...samplePackage({ manifest: MARKS_INSTALL.manifest, entry, config }),
    ...MARKS_INSTALL.files,
  });
  const run = await pkgtest(folder);
  expectExit(run, 0);
  expect(run.projects).toHaveLength(EVERY_KIND.length);
  expect(run.findings).toEqual([]);
  for (const project of run.projects) {
    const [, file, bin, script] = project.tests;
    expect(file.output, project.id).toContain(`v${project.node}`);
    expect(bin.output, project.id).toContain("1m a b");
    expect(script.output, project.id).toContain(
      `${project.packageManager.split("-")[0]}/${project.packageManagerVersion}`,
    );
    expect([project.id, project.network, project.audit.filesWritten, project.audit.secretAccess]).toEqual([
      project.id,
      [],
      [],
      [],
    ]);
    expect(project.audit.installScripts).toEqual([
      { name: "sample-pkg", version: "1.0.0", scripts: { postinstall: "node mark.js" } },
    ]);
    expect(fs.readFileSync(path.join(folder, file.log), "utf8")).toContain(`v${project.node}`);
  }
});

test("installScripts: false holds under every manager, and one that cannot run on a Node is skipped", async () => {
  const config = { node: [18], packageManagers: [...ALL_MANAGERS, "pnpm@11"], installScripts: false };
  const run = await pkgtest(
    folderWith({ ...samplePackage({ manifest: MARKS_INSTALL.manifest, config }), ...MARKS_INSTALL.files }),
  );
  expectExit(run, 44);
  expect(inSuite(run, "install").map(({ status }) => status)).toEqual(Array(5).fill("passed"));
  for (const { output } of inSuite(run, "file")) expect(output).toContain("marked.js");
  expect(inSuite(run, "file").map(({ status }) => status)).toEqual(Array(5).fill("failed"));
  expect(run.projects.at(-1)).toMatchObject({
    status: "skipped",
    reason: expect.stringMatching(/pnpm 11.* needs Node >=22/),
  });
  expect(run.printed).toContain("needs Node >=22");
});

test("a failing install script fails under every manager, and npm's own log is copied out", async () => {
  const manifest = { scripts: { postinstall: "echo the-reason; exit 3" } };
  const folder = folderWith(samplePackage({ manifest, config: { packageManagers: ALL_MANAGERS } }));
  const run = await pkgtest(folder, ["--collectLogFilesOn", "error"], { PKG_TEST_LOG_COLLECT_DIR: "collected" });
  expectExit(run, 44);
  expect(run.tests.map(({ suite, status }) => `${suite} ${status}`)).toEqual(Array(5).fill("install failed"));
  for (const { output } of run.tests) expect(output).toContain("the-reason");
  const isNpmLog = (file) => file.endsWith("debug-0.log");
  expect(fs.readdirSync(path.join(folder, ".pkgtest/logs/node22-npm")).filter(isNpmLog)).toHaveLength(1);
  expect(fs.readdirSync(path.join(folder, "collected"), { recursive: true }).filter(isNpmLog)).toEqual([
    expect.stringMatching(/^pkgtest-run-\d+\/setup\/node22-npm\//),
  ]);
});

slowTest(
  "the oldest Node works, a rebuilt tarball is the one tested, and a failure's rerun command runs just it",
  async () => {
    const folder = folderWith({
      ...samplePackage({ config: { node: [16], packageManagers: ALL_MANAGERS } }),
      "checks/b.cjs": "",
    });
    expectExit(await pkgtest(folder), 0);
    writeFiles(folder, { "index.js": "exports.answer = 41;\n" });
    const rebuilt = await pkgtest(folder);
    const failures = rebuilt.tests.filter(({ status }) => status === "failed");
    expect(failures).toHaveLength(5);

    const again = await pkgtest(folder, failures[4].rerun.split(" ").slice(1));
    expect(again.projects.map(({ id }) => id)).toEqual(["node16-bun"]);
    expect(inSuite(again, "file")).toMatchObject([{ name: "checks/a.cjs", status: "failed" }]);
  },
);
