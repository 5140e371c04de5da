// Many changes in one pair of releases, each held against the real compiler.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { expectExit, folderWith, pkgtest, ROOT } from "../support/cli.js";
import { fakeRegistry } from "../support/fake-registry.js";

const FLAGS = ["--node", "22", "--pkg-manager", "npm", "--test-type", "exports", "signatures"];
const release = (version, files, fields) => ({ "package.json": { name: "sample-pkg", version, ...fields }, ...files });

/** [the finding's severity and name, or nothing; the last release's declaration; ours] */
const CHANGES = [
  ["error radix", "function radix(a: string, b?: number): void;", "function radix(a: string, b: number): void;"],
  ["error maybe", "function maybe(): number;", "function maybe(): number | undefined;"],
  ["error later", "function later(): number;", "function later(): Promise<number>;"],
  [
    "error bytes",
    "function bytes(a: string): void; export function bytes(a: Uint8Array): void;",
    "function bytes(a: string): void;",
  ],
  ["error each", "function each(f: (a: string) => void): void;", "function each(f: (a: string | null) => void): void;"],
  ["error same", "function same<T>(a: T): T;", "function same<T extends object>(a: T): T;"],
  [
    "error nested.out.mode",
    'function nested(a: { out?: { mode?: "a" | "b" } }): void;',
    'function nested(a: { out?: { mode?: "a" } }): void;',
  ],
  ["error read.line", "function read(): Promise<{ line: number; at: 1 }[]>;", "function read(): Promise<{ at: 1 }[]>;"],
  ["error new Timer()", "class Timer { constructor(); }", "class Timer { constructor(a: number); }"],
  ["error Level.High", "enum Level { Low, High }", "enum Level { Low }"],
  [
    "error one",
    'type Mode = "a" | "b"; export function one(a: Mode): void; export function other(a: Mode): void;',
    'type Mode = "a"; export function one(a: Mode): void; export function other(a: Mode): void;',
  ],
  [
    "error near",
    "namespace tools { function near(a: 1 | 2): void; }",
    "namespace tools { function near(a: 1): void; }",
  ],
  [
    "warning Far.run",
    "namespace inner { class Far { run(a: 1 | 2): void; } }",
    "namespace inner { class Far { run(a: 1): void; } }",
  ],
  [
    "error Base.kty",
    "interface Key { kty?: string } export function key(a: Key): Key;",
    "interface Base { kty: string } export interface Key extends Base {} export function key(a: Key): Key;",
  ],
  ["warning kind", 'function kind(): "a" | "b";', 'function kind(): "a" | "b" | "c";'],
  [
    "warning new Failure()",
    "class Failure extends Error { constructor(); }",
    "class Failure extends Error { constructor(a: number); }",
  ],
  ["warning the type Box", "type Box<T = 1> = T[];", "type Box<T> = T[];"],
  ["note Ghost.never", "class Ghost { never(): void; }", "class Ghost {}"],
  [undefined, "function wider(a: string): 1 | 2;", "function wider(a: string | number, b?: 1): 1;"],
  [undefined, "class Hidden { private a; _b(): void; /** @beta */ c(): void; }", "class Hidden { private z; }"],
  [
    undefined,
    "type Deep<T> = { next: Deep<T[]> }; export function deep(a: Deep<1>): Deep<2>;",
    "type Deep<T> = { next: Deep<T[]>; more?: 1 }; export function deep(a: Deep<1>): Deep<2>;",
  ],
];

function compiles(files, example) {
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: "preserve", types: [] };
  const installed = Object.entries(files).map(([file, text]) => [`node_modules/sample-pkg/${file}`, text]);
  const folder = folderWith({
    ...Object.fromEntries(installed),
    "a.ts": example,
    "tsconfig.json": { compilerOptions },
  });
  return spawnSync(path.join(ROOT, "node_modules/.bin/tsc"), ["-p", folder]).status === 0;
}

test("each change is one finding of its severity, with an example that tsc confirms, in spite of an old fault", async () => {
  const [last, ours] = [1, 2].map((side) =>
    release(`1.0.${side}`, {
      "index.js": "exports.Level = { Low: 0, High: 1 };\n",
      "index.d.ts": `export type Old = Unknown;\n${CHANGES.map((row) => `export ${row[side]}\n`).join("")}`,
    }),
  );
  const run = await pkgtest(folderWith(ours), [...FLAGS, "--compare", folderWith(last)]);
  expectExit(run, 44);
  const told = run.findings.map(({ severity, message }) => `${severity} ${message.split(/ (?:now|is|no|can) /)[0]}`);
  expect(told.sort()).toEqual(CHANGES.flatMap(([name]) => name ?? []).sort());
  for (const { example } of run.findings)
    expect([compiles(last, example), compiles(ours, example)], example).toEqual([true, false]);
  expect(run.report.packages[0]).toMatchObject({
    bumpNeeded: "major",
    comparison: {
      gained: ["Deep.more"],
      lost: expect.arrayContaining(["Level.High"]),
      changed: expect.arrayContaining(["radix now takes another number of arguments"]),
    },
  });
});

test("each release has its own dependencies, and a thousand entry points stop nothing", async () => {
  const registry = await fakeRegistry();
  for (const [version, type] of [
    ["1.0.0", "string"],
    ["2.0.0", "number"],
  ])
    await registry.publish(
      { name: "@sample/ids", version },
      { "index.js": "", "index.d.ts": `export type Id = ${type};\n` },
    );
  const many = Array.from({ length: 1000 }, (_, index) => [
    `icons/i${index}.d.ts`,
    "export declare function draw(size?: number): void;\n",
  ]);
  const at = (version, range, last) =>
    release(
      version,
      {
        ".npmrc": `@sample:registry=${registry.url}\n`,
        "index.js": "exports.id = () => {};\n",
        "index.d.ts": 'import type { Id } from "@sample/ids";\nexport declare function id(): Id;\n',
        ...Object.fromEntries(many),
        "icons/i999.d.ts": last,
      },
      { dependencies: { "@sample/ids": range }, exports: { ".": "./index.js", "./i/*": { types: "./icons/*.d.ts" } } },
    );
  const last = folderWith(at("1.0.0", "^1", many[0][1]));
  const run = await pkgtest(folderWith(at("1.0.1", "^2", many[0][1].replace("?", ""))), [...FLAGS, "--compare", last]);
  expect(run.findings.map(({ example }) => example).sort()).toEqual([
    'import * as pkg from "sample-pkg";\nconst value: string = pkg.id();',
    'import * as pkg from "sample-pkg/i/i999";\npkg.draw();',
  ]);
});

test("where the last release had no types, those of its @types package are the old ones", async () => {
  const types = "declare function isNumber(value: number): boolean;\nexport = isNumber;\n";
  const folder = folderWith(
    release("7.0.1", { "index.js": "module.exports = () => true;\n", "index.d.ts": types }, { name: "is-number" }),
  );
  const run = await pkgtest(folder, [...FLAGS, "--compare", "7.0.0"]);
  expect(run.findings).toContainEqual(
    expect.objectContaining({
      severity: "error",
      message: expect.stringContaining("no longer accepts all that it did"),
    }),
  );
});

test("a package with no types is compared by the members that loading shows", async () => {
  const at = (version, methods, fields) =>
    release(version, { "index.js": `exports.Timer = class { ${methods} };\nexports.units = { ${fields} };\n` });
  const last = folderWith(at("1.0.0", "start() {} stop() {} _tick() {}", "s: 1, ms: 2"));
  const run = await pkgtest(folderWith(at("1.0.1", "start() {}", "s: 1")), [...FLAGS, "--compare", last]);
  expect(run.findings).toMatchObject([
    { severity: "warning", message: "the package no longer has Timer.prototype.stop and units.ms" },
  ]);
});
