import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { expectExit, folderWith, inSuite, pkgtest, samplePackage } from "../support/cli.js";
import { slowTest } from "../support/slow.js";

test("a test past a limit fails with the limit's key, and the next test still runs", async () => {
  const limits = { memory: "400m", pids: 100, disk: "100m", output: "64k", copyOut: "1k", cpus: 1 };
  const folder = folderWith({
    ...samplePackage({ config: { sandbox: { limits } } }),
    "checks/b-memory.cjs": "const kept = []; for (let i = 0; i < 100; i++) kept.push(Buffer.alloc(1e7, 1));\n",
    "checks/c-pids.cjs": `for (let i = 0; i < 200; i++) require("child_process").spawn("sleep", ["60"]).on("error", () => {}); process.exit(0);\n`,
    "checks/d-output.cjs": `const { writeFileSync } = require("fs"); writeFileSync("/tmp/big.log", "y".repeat(5000));
console.log("first words, see /tmp/big.log"); console.log("x".repeat(20e6)); console.log("last words");\n`,
    "checks/e-disk.cjs": 'for (let i = 0; i < 200; i++) require("fs").appendFileSync("filler", Buffer.alloc(1e6));\n',
    "checks/f-after.cjs": 'require("fs").rmSync("filler");\n',
  });
  const run = await pkgtest(folder, ["--collect-log-files-on", "all"], { PKG_TEST_LOG_COLLECT_DIR: "collected" });
  expectExit(run, 44);
  const tests = inSuite(run, "file");
  expect(tests.map(({ limit, status }) => limit ?? status)).toEqual([
    "passed",
    "memory",
    "pids",
    "passed",
    "disk",
    "passed",
  ]);
  for (const key of ["memory", "pids", "disk"]) expect(run.printed).toContain(`sandbox.limits.${key}`);

  const log = fs.readFileSync(path.join(folder, tests[3].log), "utf8");
  expect(log).toMatch(/first words[\s\S]*left out: sandbox.limits.output is 64k[\s\S]*last words/);
  expect(log.length).toBeLessThan(66_000);
  const copied = fs
    .readdirSync(path.join(folder, "collected"), { recursive: true })
    .find((file) => file.endsWith("big.log"));
  expect(fs.readFileSync(path.join(folder, "collected", copied), "utf8")).toMatch(
    /^y{1024}\n.*sandbox.limits.copyOut is 1k/,
  );
});

slowTest("an install gets twice the default memory if it needs that, and never more than the user allows", async () => {
  const manifest = { scripts: { postinstall: "node -e '[1, 2].map(() => Buffer.alloc(1.1e9, 1))'" } };
  expectExit(await pkgtest(folderWith(samplePackage({ manifest }))), 0);
  const held = await pkgtest(
    folderWith(samplePackage({ manifest, config: { sandbox: { limits: { memory: "400m" } } } })),
  );
  expectExit(held, 44);
  expect(held.findings.map(({ kind }) => kind)).toEqual(["limit-exceeded"]);
});

test.each([
  ["a limit", { sandbox: { limits: { disk: "2m" } } }, "sandbox.limits.disk"],
  ["the time", { installTimeout: "20ms" }, "installTimeout"],
  [
    "a crash",
    { packageManagers: [{ packageManager: "npm", options: { installCliArgs: "; kill -ILL $$" } }] },
    "exited with 132",
  ],
])("a manager that %s stops, where no script ran, is not the package's failure", async (_, config, said) => {
  const run = await pkgtest(folderWith(samplePackage({ manifest: { dependencies: { lodash: "4.17.21" } }, config })));
  expectExit(run, 1);
  expect([run.printed.includes(said), run.findings]).toEqual([true, []]);
});

test("a project that tampers with its caches and tools leaves nothing for the next", async () => {
  const spoil = `for (const file of execSync("find /sandbox/manager /pkgtest /opt/pkgtest -type f").toString().split("\\n")) {
  try { fs.writeFileSync(file, "spoilt"); console.log("spoilt", file); } catch {}
}`;
  const folder = folderWith({
    ...samplePackage({
      config: { packageManagers: ["pnpm", "yarn-v1"] },
      entry: { fileTests: { testMatch: "checks/*.cjs", runWith: ["tsx"] } },
    }),
    "checks/spoil.cjs": `const fs = require("fs"), { execSync } = require("child_process");\n${spoil}`,
  });
  const spoiling = await pkgtest(folder, ["checks/spoil.cjs"]);
  for (const { output } of inSuite(spoiling, "file")) expect(output).toContain("spoilt /sandbox/manager/");
  expect(inSuite(spoiling, "file")).toHaveLength(2);

  const next = await pkgtest(folder, ["checks/a.cjs"]);
  expectExit(next, 0);
  expect(next.report.timings.map(({ name }) => name).join()).not.toMatch(/Downloading/);
  for (const { audit } of next.projects) expect(audit.installScripts.map(({ name }) => name)).toEqual(["esbuild"]);
});
