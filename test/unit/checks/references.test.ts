import { expect, test } from "vitest";
import { lacksOf } from "../../../src/checks/references/read.js";
import { readablePackage } from "../../support/packages.js";

const project = { node: "22.20.0", checkedAs: ["commonjs", "esm"] };

async function lacking(code, { last = "", fields, files } = {}) {
  const releaseOf = (text) =>
    readablePackage(
      { "lib/index.js": `${text}\nvar fs, path, dirname, fileURLToPath, readFile, r, done;`, ...files },
      { main: "lib/index.js", ...fields },
    );
  const { lacks } = await lacksOf({
    packed: releaseOf(code),
    last: last === null ? undefined : releaseOf(last),
    project,
    ignore: [],
  });
  return lacks.map(({ type, name, isNew }) => `${isNew ? "new" : "old"} ${type} ${name}`);
}

const ESM = { fields: { type: "module" } };

test.each([
  ["function f() { { const a = 1; } return a; }", {}, ["new name a"]],
  ["class A { static #a = gone; }", {}, ["new name gone"]],
  ['"use strict"; function f() { leaked = 1; }', {}, ["new name leaked"]],
  ["export const f = () => __dirname;", ESM, ["new name __dirname"]],
  ["const f = () => gone + 1;", { last: "const f = () => gone;" }, []],
  ["const f = () => gone;", { last: null }, []],
  ["function f() { return hoisted(later, arguments); function hoisted() {} var later; }", {}, []],
  ["const f = () => [document, Deno, __DEV__, typeof maybe === 'object' && maybe];", {}, []],
  ["function f() { try { return native; } catch {} }", {}, []],
  ["globalThis.shared = 1; const f = () => shared;", {}, []],
  ["function f(scope) { with (scope) return inside; }", {}, []],
  ["function f() { sloppy = 1; return sloppy; }", {}, []],

  ['fs.readFileSync(path.join(__dirname, "..", "a.txt"))', {}, ["new read a.txt"]],
  [
    'const dir = dirname(fileURLToPath(import.meta.url)); export const f = () => readFile(dir + "/a.txt");',
    ESM,
    ["new read lib/a.txt"],
  ],
  ['new Worker(new URL("../worker.js", import.meta.url));', ESM, ["new read worker.js"]],
  ['r.ab = __dirname + "/"; fs.readFile(r.ab + "a.wasm", done);', { last: null }, ["old read lib/a.wasm"]],
  [
    'fs.readdirSync(__dirname + "/rules"); fs.readFileSync(__dirname + "/rules/a.js");',
    { files: { "lib/rules/a.js": "" } },
    [],
  ],
  ['const file = __dirname + "/a"; fs.existsSync(file) && fs.readFileSync(file);', {}, []],
  ['const file = __dirname + "/a"; fs.writeFileSync(file, ""); fs.readFileSync(file);', {}, []],
  ['try { fs.readFileSync(__dirname + "/a"); } catch {}', {}, []],
  ['(name) => fs.readFileSync(__dirname + "/" + name); fs.readFileSync(__dirname + "/../../other/a");', {}, []],
  ['fs.readFileSync(__dirname + "/built.bin");', { fields: { scripts: { postinstall: "node build.js" } } }, []],

  ['exports.f = () => require("ms");', {}, ["new package ms"]],
  ['exports.f = () => require("ms");', { fields: { dependencies: { ms: "2" } } }, []],
  ['exports.f = () => require("ms");', { last: 'exports.g = () => require("ms");' }, []],
])("%s", async (code, options, expected) => expect(await lacking(code, options)).toEqual(expected));

test("code that is deeper than the stack is told as not read", async () => {
  const releaseOf = (text) => readablePackage({ "index.js": text });
  const context = { packed: releaseOf(`gone${".a".repeat(50_000)};`), last: releaseOf(""), project, ignore: [] };
  expect(await lacksOf(context)).toEqual({ lacks: [], cutShort: [expect.stringContaining("index.js")] });
});
