// The table of folders in docs/architecture.md is the one list of layers.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.js";

const SOURCE = path.join(ROOT, "src");
const table = fs.readFileSync(path.join(ROOT, "docs/architecture.md"), "utf8").split("## Folders")[1].split("\n## ")[0];
const LAYERS = [...table.matchAll(/^\| `([a-z]+)` /gm)].map(([, folder]) => folder);

const imports = fs
  .readdirSync(SOURCE, { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts") && file.includes("/"))
  .flatMap((file) =>
    [...fs.readFileSync(path.join(SOURCE, file), "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, to]) => ({
      file,
      target: path.posix.join(path.posix.dirname(file), to),
    })),
  );
const layerOf = (file) => LAYERS.indexOf(file.split("/")[0]);

test("every folder is in the table, and imports only from those above it", () => {
  const folders = fs.readdirSync(SOURCE, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(folders.map(({ name }) => name).sort()).toEqual(LAYERS.toSorted());
  expect(imports.length).toBeGreaterThan(500);
  expect(imports.filter(({ file, target }) => layerOf(target) > layerOf(file))).toEqual([]);
});

test("nothing imports the guest, and only the table and the first release's fields know a check's folder", () => {
  const folderOf = (file) => /^(guest|checks\/(?!shared)[^/]+)\//.exec(file)?.[1];
  const knowing = imports.filter(({ file, target }) => folderOf(target) && folderOf(target) !== folderOf(file));
  expect([...new Set(knowing.map(({ file }) => file))].sort()).toEqual([
    "checks/table.ts",
    "diagnose/released-fields.ts",
    "merge/upgrade-report.ts",
  ]);
});

test("no files import each other in a circle, not even for a type", () => {
  let left = imports.map(({ file, target }) => ({ file, target: target.replace(/\.js$/, ".ts") }));
  // An import of a file that itself imports nothing is in no circle. Only circles, and what leads to them, remain.
  for (let count = 0; count !== left.length; ) {
    count = left.length;
    const importing = new Set(left.map(({ file }) => file));
    left = left.filter(({ target }) => importing.has(target));
  }
  expect(left).toEqual([]);
});
