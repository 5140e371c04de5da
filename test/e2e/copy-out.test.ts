import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { expectExit, folderWith, pkgtest, samplePackage } from "../support/cli.js";

test("a log is copied out as text, and no link, mode or path of the sandbox's comes with it", async () => {
  const outside = folderWith({ "host.log": "the host's own" });
  const folder = folderWith({
    ...samplePackage(),
    "checks/a.cjs": `const fs = require("fs");
fs.writeFileSync("/tmp/setuid.log", "kept\\x1b[2J text");
fs.chmodSync("/tmp/setuid.log", 0o4777);
fs.symlinkSync(${JSON.stringify(path.join(outside, "host.log"))}, "/tmp/link.log");
fs.symlinkSync("/dev/zero", "/tmp/endless.log");
console.log("../../../../tmp/setuid.log /tmp/link.log /tmp/endless.log");
process.exit(1);`,
  });
  const collected = path.join(outside, "collected");
  expectExit(await pkgtest(folder, ["--collect-log-files-on", "error"], { PKG_TEST_LOG_COLLECT_DIR: collected }), 44);

  const copies = [collected, path.join(folder, ".pkgtest")]
    .flatMap((root) => fs.readdirSync(root, { recursive: true }).map((file) => path.join(root, file)))
    .filter((file) => /setuid|link|endless/.test(path.basename(file)));
  expect(copies.length).toBeGreaterThan(0);
  for (const file of copies) {
    const stats = fs.lstatSync(file);
    expect([stats.isFile(), stats.mode & 0o7111, fs.readFileSync(file, "utf8").trim()]).toEqual([true, 0, "kept text"]);
  }
  expect(fs.readdirSync(outside).sort()).toEqual(["collected", "host.log"]);
});
