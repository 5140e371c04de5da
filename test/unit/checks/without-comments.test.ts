import { expect, test } from "vitest";
import { skipLibraryComments } from "../../../src/checks/shared/without-comments.js";

const REFERENCE = '/// <reference lib="es2020" />\n';
const TEXT = `${REFERENCE}/**\n * One.\n */\ntype Glob = "/**" | "*/";\n/**/ type A = 1;\n  /** Two. */ type B = 2;\n`;

function read(file, packageName = "sample") {
  const host = { readFile: () => TEXT };
  skipLibraryComments(host, packageName);
  return host.readFile(`/project/node_modules/${file}`);
}

test.each(["typescript/lib/lib.dom.d.ts", "@types/node/fs/promises.d.ts"])("%s loses only its comments", (file) => {
  expect(read(file)).toBe(`${REFERENCE}\ntype Glob = "/**" | "*/";\n/**/ type A = 1;\n type B = 2;\n`);
});

test("other packages and the one under test are read as they are", () => {
  expect(read("sample/typescript/lib/lib.dom.d.ts")).toBe(TEXT);
  expect(read("sample/@types/node/fs.d.ts")).toBe(TEXT);
  expect(read("@types/node/fs.d.ts", "@types/node")).toBe(TEXT);
});
