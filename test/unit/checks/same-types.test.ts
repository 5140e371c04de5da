import { expect, test } from "vitest";
import { standsAlone, typesToRepeat } from "../../../src/checks/types/same-types.js";
import { projectWith, result } from "../../support/results.js";

function packageOf(files, fields = {}) {
  const all = { "package.json": "{}", ...files };
  return {
    integrity: JSON.stringify([files, fields]),
    manifest: { name: "sample-pkg", version: "1.0.0", ...fields },
    files: Object.keys(all),
    siblings: [],
    read: async (wanted) =>
      new Map(
        Object.entries(all).flatMap(([file, text]) => (wanted(file, text.length) ? [[file, Buffer.from(text)]] : [])),
      ),
  };
}

test.each([
  [
    true,
    { "index.d.ts": 'import "node:fs"; export * from "./a.js"; export * from "sample-pkg/b"; /** import "zod" */' },
  ],
  [true, { "index.d.ts": "export type Kind = 'module' | 'from';", "src/a.test.ts": 'import "vitest";' }],
  [false, { "index.d.ts": 'export type A = import("zod").Type;' }],
  [false, { "index.d.ts": "import a = require('zod');" }],
  [false, { "index.d.ts": '/// <reference types="react" />' }],
  [false, { "index.d.ts": 'declare module "express" {}' }],
  [false, { "index.d.ts": 'export * from "./src";', "src/index.ts": 'export * from "zod";' }],
  [false, { "index.ts": 'export * from "zod";' }],
  [false, { "index.d.ts": "" }, { scripts: { postinstall: "node write-types.js" } }],
  [false, { "index.d.ts": 'import "#a";' }, { imports: { "#a": "zod" } }],
])("whether no other package can matter to the declarations is %s for %j", async (expected, files, fields = {}) => {
  expect(await standsAlone(packageOf(files, fields), ["index.js"])).toBe(expected);
});

const FILES = { "index.js": "", "index.d.ts": "export const a: 1;" };
test.each([
  [true, { "index.js": "changed", "README.md": "" }, { version: "0.9.0" }],
  [false, { "index.d.ts": "export const a: 2;" }, {}],
  [false, { "other.js": "" }, {}],
  [false, { "esm/package.json": "{}" }, {}],
  [false, {}, { type: "module" }],
  [false, {}, { dependencies: { zod: "3" } }],
  [false, {}, { scripts: { install: "make" } }],
])(
  "whether the last release takes our results is %s where it differs in %j and %j",
  async (expected, files, fields) => {
    const failed = result({ suite: "types", status: "failed", observation: { mode: "bundler", errors: [] } });
    const taken = await typesToRepeat(
      projectWith([failed]),
      packageOf(FILES),
      packageOf({ ...FILES, ...files }, fields),
    );
    expect(taken).toEqual(expected ? { tests: [{ ...failed, startMs: 0, durationMs: 0 }] } : { hasErrors: true });
  },
);
