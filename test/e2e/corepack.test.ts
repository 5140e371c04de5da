// Corepack fetches a manager through the mirror, and checks it against the hash that the host has checked.
import { expect } from "vitest";
import { expectExit, folderWith, inSuite, pkgtest, samplePackage } from "../support/cli.js";
import { slowTest } from "../support/slow.js";

slowTest("via: corepack starts each manager on an old and a new Node, with no signature or key", async () => {
  const packageManagers = ["pnpm", "yarn-v1", "yarn-berry"].map((packageManager) => ({
    packageManager,
    via: "corepack",
  }));
  const scriptTests = [{ name: "corepack ran it", script: 'test -n "$COREPACK_ROOT"' }];
  const run = await pkgtest(
    folderWith(samplePackage({ config: { node: [18, 22], packageManagers }, entry: { scriptTests } })),
  );
  expectExit(run, 0);
  expect(inSuite(run, "script").map(({ status }) => status)).toEqual(Array(6).fill("passed"));
  expect(run.projects.flatMap(({ network }) => network)).toEqual([]);
});
