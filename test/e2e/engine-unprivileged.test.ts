// One newcomer's whole path: an ordinary user with no daemon and an empty cache.
import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { expectExit, folderWith, ROOT, samplePackage, writeFiles } from "../support/cli.js";
import { slowTest } from "../support/slow.js";

const NOBODY = 65534;
const CONFINED = `const assert = require("assert"), fs = require("fs"), { execSync } = require("child_process");
assert.strictEqual(process.getuid(), 1000);
assert.match(fs.readFileSync("/proc/self/status", "utf8"), /CapPrm:\\s+0+\\n/);
assert.throws(() => fs.appendFileSync("/etc/passwd", "x"), /EROFS/);
assert.throws(() => execSync("unshare --user true", { stdio: "ignore" }));
require("http").get("http://a.example.test/").on("error", ({ code }) => assert.strictEqual(code, "ECONNRESET"));`;

function newcomer() {
  const home = folderWith();
  for (const part of ["dist", "images", "Dockerfile.node", "package.json"]) {
    fs.cpSync(path.join(ROOT, part), path.join(home, "pkgtest", part), { recursive: true });
  }
  const cwd = writeFiles(path.join(home, "package"), { ...samplePackage(), "checks/b.cjs": CONFINED });
  for (const folder of [home, cwd]) fs.chownSync(folder, NOBODY, NOBODY);
  const env = {
    HOME: home,
    PATH: process.env.PATH,
    NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS,
    PKGTEST_ENGINE: "bubblewrap",
  };
  const run = (...args) =>
    new Promise((resolve) => {
      const options = { cwd, env, uid: NOBODY, gid: NOBODY };
      execFile(process.execPath, [`${home}/pkgtest/dist/pkgtest.js`, ...args], options, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, printed: stdout + stderr }),
      );
    });
  return { run, cwd, cache: path.join(home, ".cache/pkgtest") };
}

slowTest("runs under bubblewrap, rebuilds offline from the cache, and cleans up", async () => {
  const { run, cwd, cache } = newcomer();
  const [first, racing] = await Promise.all([run(), run("doctor")]);
  expectExit(first, 0);
  expect(first.printed).toContain("a.example.test");
  expectExit(racing, 0);
  expect(racing.stdout).toMatch(/engine +bubblewrap .* cannot enforce sandbox.limits.cpus/);
  expect((await run("image", "list")).stdout).toContain("3 images");

  expectExit(await run("image", "remove", "23"), 1);
  expectExit(await run("image", "remove", "--all"), 0);
  expect((await run("image", "list")).stdout).toContain("0 images");
  writeFiles(cache, { "engines/etc-1/resolv.conf": "nameserver 127.0.0.1\noptions attempts:0\n" });
  expectExit(await run("--offline"), 0);

  expect((await run("cache", "report")).stdout).toMatch(/bubblewrap images +3 .*package tarballs/s);
  expect((await run("cache", "gc")).stdout).toContain("Removed 0 items");
  expectExit(await run("image", "remove", "--all"), 0);
  const [root] = fs.readdirSync(`${cache}/images/roots`);
  fs.writeFileSync(`${cache}/images/roots/${root}/root.tar`, "damage", { flag: "r+" });
  expect((await run("--offline")).printed).toContain("root is not in the cache");

  writeFiles(cwd, { "pkgtest.local.yaml": { cache: { downloads: { maxSizeMB: 1 } } } });
  expect((await run("cache", "gc")).stdout).toMatch(/^Removed [1-9]/);
  expect((await run("cache", "clean")).stdout).not.toContain("Kept");
});
