import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { expectExit, folderWith, inSuite, pkgtest, samplePackage } from "../support/cli.js";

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

test("a project that tampers with its caches and tools leaves nothing for the next", async () => {
  const spoil = `find /sandbox/manager /pkgtest /opt/pkgtest -type f -exec sh -c 'for f; do echo spoilt > "$f"; done 2>/dev/null' sh {} + ; true`;
  const check = `node -e "require('assert').equal(require('ms')('1s'), 1000)"`;
  const entries = [spoil, check].map((script) => ({
    moduleTypes: ["commonjs"],
    scriptTests: [{ name: "it", script }],
  }));
  const config = { entries, packageManagers: ["npm", "bun"], additionalDependencies: { ms: "2.1.3" } };
  const folder = folderWith(samplePackage({ config }));
  const spoiling = await pkgtest(folder, ["--entry", "0"]);
  expect(inSuite(spoiling, "script")).toHaveLength(2);
  expectExit(await pkgtest(folder, ["--entry", "1"]), 0);
});
