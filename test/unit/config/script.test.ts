import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { machine, refusalOf } from "../../support/config.js";

const HOST_MAJOR = process.versions.node.split(".")[0];
const BODY = "{ locks: false, entries: [{ packageManagers: [PkgManager.YarnBerry], binTests: {} }] }";
const INFO = { testProjectDir: "/project", moduleType: "esm", packageManager: "npm" };

test.each([
  ["cjs", `const { PkgManager } = require("@hanseltime/pkgtest");\nmodule.exports = ${BODY};`],
  ["js", `import { PkgManager } from "@hanseltime/pkgtest";\nexport default await Promise.resolve(${BODY});`],
  ["mjs", 'export { default } from "./shared.mjs";'],
  [
    "ts",
    `import { defineConfig, PkgManager, type TestConfig } from "pkgtest-sandbox";\nexport default defineConfig(${BODY} as TestConfig);`,
  ],
])("pkgtest.config.%s loads with nothing installed, and means the host's Node", async (extension, text) => {
  const { load, folder } = machine({
    [`pkgtest.config.${extension}`]: Buffer.from(`\ufeff${text}`, "utf16le"),
    "shared.mjs": `import { PkgManager } from "@hanseltime/pkgtest";\nexport default ${BODY};`,
    "node_modules/.keep": "",
  });
  expect((await load()).entries).toMatchObject([{ node: [HOST_MAJOR], packageManagers: [{ name: "yarn-berry" }] }]);
  expect(fs.readdirSync(path.join(folder, "node_modules"))).toEqual([".keep"]);
});

test("a function in additionalFiles gets the config and the project, and is held to its contract", async () => {
  const { load } = machine({
    "pkgtest.config.cjs": `module.exports = { entries: [{ packageManagers: ["npm"], binTests: {}, additionalFiles: [
      async (config, info) => [config.entries[0].packageManagers[0].packageManager + info.moduleType, "./a/note.txt"],
      () => ["x", "../outside"],
      () => "x",
      () => { throw new Error("no luck"); },
    ] }] };`,
  });
  const [good, ...bad] = (await load()).entries[0].additionalFiles;
  expect(await good.generate(INFO)).toEqual(["npmesm", "a/note.txt"]);
  expect(await Promise.all(bad.map((file) => refusalOf(() => file.generate(INFO))))).toEqual([
    expect.stringContaining('returned the path "../outside"'),
    expect.stringContaining("must return [contents, path]"),
    expect.stringContaining("threw: no luck"),
  ]);
});
