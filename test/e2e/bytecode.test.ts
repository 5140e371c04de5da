// Bytecode only saves time: a run gives the same results with it, without it, and when it is damaged.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { command, expectExit, folderWith, pkgtest, samplePackage } from "../support/cli.js";
import { slowTest } from "../support/slow.js";

slowTest("managers and TypeScript start from bytecode that no project can change", async () => {
  const listed = `const fs = require("fs"), root = "/pkgtest/bytecode";
    const stores = fs.existsSync(root) ? fs.readdirSync(root).map((name) => root + "/" + name + "/index.json") : [];
    for (const file of stores) require("assert").throws(() => fs.writeFileSync(file, "{}"));
    console.log("stores", stores.filter((file) => Object.keys(require(file)).length > 0).length);`;
  const transforms = { typescript: { version: "5.9" } };
  const entry = { fileTests: { testMatch: "checks/*", runWith: ["ts-node"], transforms } };
  const folder = folderWith({
    ...samplePackage({ entry, config: { packageManagers: ["npm", "yarn-berry"] } }),
    "checks/a.cjs": listed,
    "checks/b.ts": "export const wrong: string = 42;",
  });
  const outcomes = new Set();
  // The third start of a tool makes its bytecode, unless other tests have done so.
  for (let round = 1; ; round++) {
    const run = await pkgtest(folder);
    expectExit(run, 44);
    outcomes.add(run.tests.map(({ name, status, output }) => `${name} ${status} ${/TS\d+/.exec(output)}`).join());
    const stores = run.tests
      .filter(({ name }) => name === "checks/a.cjs")
      .map(({ output }) => /stores \d/.exec(output)[0]);
    if (round < 3 && stores.some((each) => each !== "stores 2")) continue;
    expect(stores).toEqual(["stores 2", "stores 2"]);
    break;
  }
  expect([...outcomes]).toEqual([expect.stringContaining("checks/b.ts failed TS2322")]);
});

test("pkgtest's own bytecode is made again when it is damaged", async () => {
  const cache = folderWith();
  const help = () => command(cache, ["--help"], { PKGTEST_CACHE_DIR: cache });
  const first = await help();
  const file = path.join(cache, "bytecode", fs.readdirSync(path.join(cache, "bytecode"))[0]);
  const damaged = fs.readFileSync(file).fill(7, 1000, 100_000);
  fs.writeFileSync(file, damaged);
  expect(await help()).toEqual(first);
  expect(fs.readFileSync(file).equals(damaged)).toBe(false);
  expect(await help()).toEqual(first);
  expectExit(first, 0);
});
