// gVisor under Podman. The engine contract has it under Docker.

import { expect, test } from "vitest";
import { command, expectExit, folderWith, pkgtest, samplePackage } from "../support/cli.js";
import { podmanVariables } from "../support/engines.js";

test("Podman builds an image, and runs a project in it under gVisor", async () => {
  const env = { ...podmanVariables(), PKGTEST_SANDBOX_RUNTIME: "runsc" };
  await command(folderWith({}), ["image", "remove", "--all", "--engine", "podman"], env);
  const check =
    'require("assert").match(String(require("child_process").execSync("cat /proc/version")), /^Linux version 4\\.4\\.0 /);';
  const run = await pkgtest(folderWith({ ...samplePackage(), "checks/a.cjs": check }), ["--engine", "podman"], env);
  expectExit(run, 0);
  expect(run.printed).toContain("under gVisor it cannot see");
});
