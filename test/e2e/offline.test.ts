import { expect } from "vitest";
import { command, expectExit, folderWith, inSuite, pkgtest } from "../support/cli.js";
import { registryHiding } from "../support/older-registry.js";
import { slowTest } from "../support/slow.js";

slowTest("after sync, --offline runs every suite without a single request", async () => {
  const registry = await registryHiding("ms", ">2.1.1");
  const folder = folderWith({
    "package.json": { name: "sample-pkg", version: "1.0.0", types: "index.d.ts", dependencies: { ms: "^2.0.0" } },
    "index.js": 'exports.second = require("ms")("1s");\n',
    "index.d.ts": "export declare const second: number;\n",
    "pkgtest.yaml": { node: [22], packageManagers: ["npm"] },
  });
  const env = { npm_config_registry: registry.url, PKGTEST_CACHE_DIR: folderWith() };
  const unprepared = await pkgtest(folder, ["--offline"], env);
  expectExit(unprepared, 1);
  expect(unprepared.printed).toContain("pkgtest sync");

  expectExit(await command(folder, ["sync"], env), 0);
  registry.requests.length = 0;
  const run = await pkgtest(folder, ["--offline"], env);
  expectExit(run, 0);
  expect(inSuite(run, "types").length).toBeGreaterThan(0);
  expect(registry.requests).toEqual([]);
});
