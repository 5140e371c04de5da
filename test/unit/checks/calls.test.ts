import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { chooseCalls } from "../../../src/checks/calls/choose.js";
import { documentedCalls } from "../../../src/checks/calls/documented-calls.js";
import { typedCalls } from "../../../src/checks/calls/typed-calls.js";
import { examplesOf } from "../../../src/checks/readme/examples.js";
import { commentBlocks, readmeBlocks } from "../../../src/checks/shared/examples/blocks.js";
import { snippetsOf } from "../../../src/checks/shared/examples/snippets.js";
import { outcomeOf } from "../../../src/checks/shared/uses/outcome.js";
import { readablePackage } from "../../support/packages.js";

const ROOT = { specifier: "sample-pkg", method: "require" };

describe("calls from declarations", () => {
  const codesOf = async (text, files = {}) =>
    (await typedCalls(readablePackage({ "index.js": "", "index.d.ts": text, ...files }), [ROOT]))
      .flat()
      .map(({ code }) => code);

  test.each([
    ["export declare function f(a: 'x' | 'y', b?: true): void;", ['pkg.f("x")', 'pkg.f("x", true)', 'pkg.f("y")']],
    [
      "interface B { a: 1 } interface O extends B { b?: 2 } export declare function f(o: O): void; export {};",
      ["pkg.f({ a: 1 })", "pkg.f({ a: 1, b: 2 })"],
    ],
    [
      "type Box<T> = { value: T }; export declare const f: (box: Box<null>) => void; export {};",
      ["pkg.f({ value: null })"],
    ],
    ["declare function f(each: () => 1): void; export = f;", ["pkg(() => 1)"]],
    [
      "export declare class A { constructor(a: 1); run(): void; private hide(); static of(): A; }",
      ["new pkg.A(1)", "pkg.A.of()", "new pkg.A(1).run()"],
    ],
    ["export declare function open(): Promise<{ read(): void }>;", ["pkg.open()", "(await pkg.open()).read()"]],
    ["export declare function f(...all: 1[]): void;", ["pkg.f()", "pkg.f(1)"]],
  ])("%s", async (text, codes) => expect(await codesOf(text)).toEqual(codes));

  test.each([
    "export declare function f(a: any): void;",
    "export declare function f(a: HTMLElement): void;",
    'import { A } from "other"; export declare function f(a: { a: A }): void;',
    'import { A } from "other"; export interface B extends A {} export declare function f(b: B): void;',
    "export declare function f<T extends keyof Window>(a: T): void;",
    "export declare function f(a: string & { brand: 1 }): void;",
    "export declare abstract class A { run(): void }",
    "export declare class A { private constructor(); }",
    "export type A = { a: A }; export type B = B; export declare function f(a: A | B): void;",
    "export declare function f(",
  ])("no call is made up for: %s", async (text) => expect(await codesOf(text)).toEqual([]));

  test("names are followed through other files, and round a circle", async () => {
    const files = {
      "a.d.ts":
        'import type * as types from "./types/index.js"; export * from "./index.js"; export declare function f(a: types.A): void;',
      "types/index.d.ts": 'export { B as A } from "../b";',
      "b.d.ts": "export type B = 7;",
    };
    expect(await codesOf('export * from "./a.js";', files)).toEqual(["pkg.f(7)"]);
  });

  test("where there are too many, those of changed code are kept, and the last release's types decide", async () => {
    const names = Array.from({ length: 1500 }, (_, index) => `f${index}`);
    const releaseOf = (type, body) =>
      readablePackage({
        "index.js": names.map((name) => `exports.${name} = () => ${name === "f1499" ? body : 0};\n`).join(""),
        "index.d.ts": names.map((name) => `export declare function ${name}(a: ${type}): void;\n`).join(""),
      });
    const project = { node: "22.20.0", checkedAs: ["commonjs", "esm"] };
    const { allowed } = await chooseCalls(
      { packed: releaseOf("2", 1), last: releaseOf("1", 0), project, ignore: [] },
      [],
    );
    expect(allowed).toHaveLength(1200);
    expect(allowed.map(({ code }) => code)).toContain("pkg.f1499(1)");
  });
});

describe("examples", () => {
  const callsIn = (text, isTypeScript = false) =>
    snippetsOf([{ place: "README.md:1", text, isTypeScript }], "sample-pkg", new Set(["parse"])).flatMap((each) =>
      documentedCalls(each, "sample-pkg").map(({ code }) => code),
    );

  test.each([
    [
      'const { parse: read } = require("sample-pkg"); const size = 2; read("a", { size });',
      ['pkg.parse("a", { size: 2 })'],
    ],
    [
      'import Thing from "sample-pkg"; const one = new Thing(); one.run((x) => x);',
      ["new pkg.default()", "new pkg.default().run((x) => x)"],
    ],
    [
      "const p = parse(); p.feed(1); p.feed(2); p.end();",
      ["pkg.parse()", "pkg.parse().feed(1)", "pkg.parse().feed(2)"],
    ],
    ["const o = {}; o.size = 1; parse(o);", []],
    ['parse("supplied");', ['pkg.parse("supplied")']],
    ["parse(yourText); let text = 'a'; text += 'b'; parse(text); parse(process.argv);", []],
    ['import { parse } from "other"; parse("a");', []],
  ])("the calls in %s", (text, codes) => expect(callsIn(text)).toEqual(codes));

  test("types are taken out, with the imports that only name one", () =>
    expect(
      callsIn('import { parse, Options } from "sample-pkg"; const o: Options = {}; parse<string>("a", o);', true),
    ).toEqual(['pkg.parse("a", {})']));

  test("blocks are found in lists, between tildes, with CRLF and in comments", async () => {
    const readme =
      "1. Step\r\n\r\n   ```js title=a\r\n   a();\r\n   ```\r\n\r\n~~~ts\r\nb();\r\n~~~\r\n```sh\r\nnpm i\r\n```\r\n";
    expect(await readmeBlocks(readablePackage({ "Readme.md": readme }))).toEqual([
      { place: "Readme.md:3", text: "   a();", isTypeScript: false },
      { place: "Readme.md:7", text: "b();", isTypeScript: true },
    ]);
    const code = "/**\n * @example\n * ```js\n * a();\n * ```\n * @example b();\n * @returns c\n */";
    expect((await commentBlocks(readablePackage({ "index.js": code }))).map(({ text }) => text)).toEqual([
      "a();",
      "b();",
    ]);
  });

  test("no README makes pkgtest throw, and every example is a function's body", async () => {
    const pieces = [
      'import a, { b } from "sample-pkg";',
      "export default a",
      "export const c = b();",
      "export { a };",
      "await import('x');",
      "import.meta.url;",
      "```js\n",
      "```\n",
      "\n",
      "{",
      "a(b)",
      "...",
      "return",
      "export * from 'x';",
      "class A extends a {}",
    ];
    const AsyncFunction = (async () => {}).constructor;
    await fc.assert(
      fc.asyncProperty(fc.array(fc.constantFrom(...pieces), { maxLength: 8 }), async (parts) => {
        const packed = readablePackage({
          "README.md": `\`\`\`js\n${pieces[0]}\n${parts.slice(1).join("\n")}\n\`\`\`\n`,
        });
        for (const { code } of (await examplesOf({ packed }, [])).examples)
          expect(() => AsyncFunction(code)).not.toThrow();
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});

describe("whose fault an error is", () => {
  const FOLDER = "/sandbox/project/node_modules/sample-pkg";
  const packed = readablePackage({ "index.js": 'read(join(__dirname, "page.hbs")); read(join(__dirname, name));' });
  const missing = (file) => ({ name: "Error", code: "ENOENT", message: "ENOENT", path: `${FOLDER}/${file}` });
  const absent = (name) => ({ name: "ReferenceError", message: `${name} is not defined` });

  test.each([
    ["pkg.f()", absent("helper"), false, "fault"],
    ['pkg.f("<%= helper %>")', absent("helper"), false, "crash"],
    ["pkg.f()", absent("document"), false, "crash"],
    ["pkg.f()", absent("helper"), true, "refusal"],
    ["pkg.page()", missing("page.hbs"), true, "fault"],
    ['pkg.f("a")', missing("a"), true, "refusal"],
    ["pkg.f()", missing("undefined"), true, "refusal"],
    ["pkg.f()", { name: "Error", code: "EACCES", message: "EACCES" }, true, undefined],
    ["pkg.f()", { name: "TypeError", message: "x is not a function" }, false, "crash"],
    ["pkg.f()", { name: "TypeError", code: "ERR_INVALID_URL", message: "Invalid URL" }, false, "refusal"],
  ])("%s with %j", async (code, thrown, isOnPurpose, blame) => {
    const ending = {
      ended: "threw",
      isOnPurpose,
      thrown: { ...thrown, stack: `Error\n    at f (${FOLDER}/index.js:1:1)` },
    };
    expect((await outcomeOf(ending, code, packed, String)).blame).toBe(blame);
  });
});
