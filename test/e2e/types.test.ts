// TypeScript 7 compiles first, and must change no verdict.
import { expect, test } from "vitest";
import { expectExit, folderWith, inSuite, pkgtest } from "../support/cli.js";

const FLAGS = ["--node", "22", "--test-type", "exports", "types"];
const typed = (declarations, fields = {}, code = "") => ({
  "package.json": { name: "sample-pkg", version: "1.0.0", ...fields },
  "index.js": code,
  "index.d.ts": declarations,
});

test("what only TypeScript 7 accepts is still an error, and has shipped if the last release has it", async () => {
  const newest = "export type Match = RegExpConstructor['escape'];\n";
  const last = folderWith(typed(`${newest}export type Old = 1;\n`));
  const run = await pkgtest(folderWith(typed(newest, { version: "2.0.0" })), [
    ...FLAGS,
    "--pkg-manager",
    "npm",
    "--compare",
    last,
  ]);
  expectExit(run, 44);
  expect(run.findings[0]).toMatchObject({
    kind: "broken-types",
    severity: "error",
    since: "shipped",
    breaks: "TypeScript 5.9",
    works: "TypeScript 7",
  });
});

test("the same declarations are compiled once, and still held against the code of each release", async () => {
  const declarations =
    "export declare const a: 1;\nexport declare const b: 2;\nexport declare namespace Flags { const enum On { Yes } }\n";
  const last = folderWith(typed(declarations, {}, "exports.a = 1;\n"));
  const run = await pkgtest(folderWith(typed(declarations, { version: "2.0.0" })), [
    ...FLAGS,
    "--pkg-manager",
    "npm",
    "pnpm",
    "--compare",
    last,
  ]);
  expectExit(run, 0);
  const differing = run.findings
    .filter(({ kind }) => kind === "types-differ")
    .map(({ since, message }) => `${since} ${message.split(",")[0]}`);
  expect(differing).toEqual(["new the types declare a", "shipped the types declare b"]);
  expect(run.projects.map((project) => inSuite(project, "types").length > 0)).toEqual([true, false]);
});
