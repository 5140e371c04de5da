import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { command, expectExit, folderWith, inSuite, pkgtest, ROOT, samplePackage } from "../support/cli.js";
import { slowTest } from "../support/slow.js";

slowTest("sandbox.setup installs a system package once, until it is told to run again", async () => {
  const setup = ["apt-get install -y tree", "cat /proc/sys/kernel/random/uuid >/built"];
  const show = 'console.log(require("child_process").execSync("tree --version; cat /built") + ""); process.exit(1);';
  const folder = folderWith({ ...samplePackage({ config: { sandbox: { setup } } }), "checks/a.cjs": show });
  async function built() {
    const run = await pkgtest(folder, ["--trust"]);
    expectExit(run, 44);
    expect(inSuite(run, "file")[0].output).toMatch(/^tree v/);
    return { ...run, mark: inSuite(run, "file")[0].output };
  }

  const [first, second] = [await built(), await built()];
  expect(second.printed).not.toContain("Building the image");
  expect(second.mark).toBe(first.mark);

  const rerun = await command(folder, ["image", "build", "--rerun", "--trust"]);
  expectExit(rerun, 0);
  expect(rerun.printed).toContain("Building the image");
  expect((await built()).mark).not.toBe(first.mark);
  expect((await command(folder, ["image", "list"])).stdout).toContain(rerun.stdout.trim().split(" ").at(-1));
});

slowTest("a set-up command that fails is pkgtest's trouble, and names the host that it was refused", async () => {
  const setup = [`node -e 'fetch("http://tools.example.test/").then((r) => process.exit(r.ok ? 0 : 1))'`];
  const run = await pkgtest(folderWith(samplePackage({ config: { sandbox: { setup } } })), ["--trust"]);
  expectExit(run, 1);
  expect(run.printed).toContain('installAllow: ["tools.example.test"]');
});

test("on Alpine the toolchain and Python come from apk", () => {
  const PATH = folderWith({ apk: '#!/bin/sh\necho apk "$@"\n' });
  const script = [`${ROOT}images/system-packages.sh`, "install", "toolchain", "python"];
  expect(execFileSync("/bin/sh", script, { env: { PATH }, encoding: "utf8" })).toMatch(
    /^apk add --no-cache .*g\+\+ make python3 git .*py3-pip\n$/,
  );
});
