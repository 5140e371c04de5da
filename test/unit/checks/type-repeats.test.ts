import { expect, test } from "vitest";
import { Repeats } from "../../../src/checks/types/repeats.js";

const ts = { ModuleKind: { ESNext: 99 } };

/** From each file's name to the files that it imports. The consumer imports the first. */
function begin(repeats, mode, imports, text = "") {
  const fileOf = (fileName, resolved) => ({
    fileName,
    text,
    impliedNodeFormat: /mts$|esm$/.test(fileName) ? 99 : 1,
    resolvedModules: new Map(resolved.map((name, index) => [`./${index}`, { resolvedFileName: name }])),
  });
  const own = Object.entries(imports).map(([name, resolved]) => fileOf(name, resolved));
  const consumer = fileOf(mode, [own[0].fileName]);
  const files = [consumer, ...own];
  const program = { getSourceFiles: () => files, getSourceFile: (name) => files.find((f) => f.fileName === name) };
  const earlier = repeats.of(mode, program, consumer, own);
  return { ...earlier, toCheck: own.filter((file) => !earlier.covers(file)).map(({ fileName }) => fileName) };
}

const oneFormat = { "a.d.mts": ["b.d.mts"], "b.d.mts": [] };
const mixed = { "a.d.mts": ["b.d.cts"], "b.d.cts": [] };

test.each([
  ["the same files", oneFormat, "bundler", oneFormat, []],
  ["the same files of two formats", mixed, "nodenext-commonjs", mixed, []],
  ["files of two formats", mixed, "bundler", mixed, ["a.d.mts", "b.d.cts"]],
  ["an import that leads elsewhere", oneFormat, "bundler", { ...oneFormat, "a.d.mts": [] }, ["a.d.mts", "b.d.mts"]],
  ["one more file", oneFormat, "bundler", { ...oneFormat, "c.d.mts": [] }, ["a.d.mts", "b.d.mts", "c.d.mts"]],
  ["an older mode", oneFormat, "node16-commonjs", oneFormat, ["a.d.mts", "b.d.mts"]],
])("after nodenext has found no error, %s", (_name, first, mode, second, toCheck) => {
  const repeats = new Repeats(ts);
  begin(repeats, "nodenext-esm", first).markClean();
  expect(begin(repeats, mode, second).toCheck).toEqual(toCheck);
});

test("files that had an error, or were clean only under bundler, are checked again", () => {
  const repeats = new Repeats(ts);
  begin(repeats, "nodenext-esm", oneFormat);
  const underBundler = begin(repeats, "bundler", oneFormat);
  expect(underBundler.toCheck).toHaveLength(2);
  underBundler.markClean();
  expect(begin(repeats, "nodenext-commonjs", oneFormat).toCheck).toHaveLength(2);
});

test("node10 checks the files whose imports lead elsewhere than under bundler", () => {
  const repeats = new Repeats(ts);
  begin(repeats, "bundler", oneFormat);
  expect(begin(repeats, "node10", { ...oneFormat, "a.d.mts": [] }).toCheck).toEqual(["a.d.mts"]);
});

test.each([
  ["an ES module that imports CommonJS", mixed, "", true],
  ["CommonJS that imports an ES module", { "a.d.cts": ["b.d.mts"], "b.d.mts": [] }, "", false],
  ["an import with attributes", oneFormat, 'import a from "a" with { type: "css" };', false],
])("whether nodenext stands for node16, with %s", (_name, imports, text, isCovered) => {
  const repeats = new Repeats(ts);
  begin(repeats, "nodenext-esm", imports, text);
  expect([repeats.coversMode("node16-esm"), repeats.coversMode("node16-commonjs")]).toEqual([isCovered, false]);
});
