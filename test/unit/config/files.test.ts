import path from "node:path";
import { describe, expect, test } from "vitest";
import { decodeText } from "../../../src/config/formats/read-text.js";
import { parseManifest, readManifest } from "../../../src/config/manifest.js";
import { findWorkspace } from "../../../src/config/workspace.js";
import { folderWith } from "../../support/cli.js";
import { MANIFEST, machine, refusalOf } from "../../support/config.js";

const ENCODINGS = {
  "a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
  CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  CR: (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16LE without a mark": (text) => Buffer.from(text, "utf16le"),
  "UTF-16BE without a mark": (text) => Buffer.from(text, "utf16le").swap16(),
};

const EVERY_KIND = {
  "package.json": JSON.stringify({ ...MANIFEST, volta: { node: "20.10.0" } }, null, "\t"),
  "pnpm-workspace.yaml": "packages:\n  - none/*\n",
  "pkgtest.yaml": "mise:\n  env: true\nsandbox:\n  env:\n    A: é\n",
  ".siloconf": "overrides:\n  node:\n    env:\n      B: é\n",
  "../home/.silo/silo.toml": '[overrides.node.env]\nC = "é"\n',
  "mise.toml": '[env]\nD = "é"\n_.file = ".env"\n',
  ".env": "E=é\nF='é'\n",
  ".nvmrc": "v18\n",
  ".node-version": "22.x\n",
  ".tool-versions": "python 3\nnodejs\t24\n",
};

test.each(Object.entries(ENCODINGS))("every kind of file reads the same with %s", async (_, encode) => {
  const files = Object.entries(EVERY_KIND).map(([name, text]) => [name, encode(text)]);
  const { sandbox, nodePins } = await machine(Object.fromEntries(files)).load();
  expect(sandbox.env).toEqual({ A: "é", B: "é", C: "é", D: "é", E: "é", F: "é" });
  expect(nodePins.map(({ spec }) => spec)).toEqual(["18", "22", "24", "20.10.0"]);
});

test("a code page is refused at its line, not guessed", async () => {
  expect(await refusalOf(() => decodeText(Buffer.from("a\nb: é\n", "latin1"), "f"))).toMatch(/^f:2: .*UTF-8/);
});

test("a manifest's faults are named", async () => {
  const refusal = (files) => refusalOf(() => readManifest(folderWith(files)));
  expect(await refusal({})).toMatch(/no package\.json in .*\n.*--package/);
  expect(await refusal({ "package.json": '{\n  "name": "a"\n  "version": "1"\n}' })).toMatch(/package\.json:3: /);
  expect(await refusal({ "package.json": "" })).toMatch(/the file is empty/);
  expect(await refusal({ "package.json": "null" })).toMatch(/expected a JSON object/);
  expect(await refusal({ "package.json": { name: "a" } })).toMatch(/has no "version"/);
  expect(await refusalOf(() => parseManifest(Buffer.from('{"version":"1"}'), "x.tgz"))).toMatch(
    /^x\.tgz has no "name"/,
  );
  expect(readManifest(folderWith({ "package.json": { workspaces: [] } }))).toMatchObject({
    version: "0.0.0",
    private: true,
  });
});

test("a manifest that npm would take is taken, whatever its size and its author's code page", () => {
  const text = JSON.stringify({ ...MANIFEST, author: "André", readme: "x".repeat(2 ** 21) });
  expect(parseManifest(Buffer.from(text, "latin1"), "x.tgz").name).toBe("sample-pkg");
});

describe("workspaces", () => {
  const members = {
    "packages/a/package.json": { name: "a", version: "1.0.0" },
    "packages/deep/b/package.json": { name: "b" },
    "packages/skipped/package.json": MANIFEST,
    "packages/a/node_modules/c/package.json": MANIFEST,
  };
  const patterns = ["./packages/**", "!packages/skipped"];

  test.each([
    ["npm and Bun", { "package.json": { workspaces: patterns } }],
    ["Yarn 1", { "package.json": { workspaces: { packages: patterns } } }],
    ["pnpm", { "package.json": {}, "pnpm-workspace.yaml": { packages: patterns } }],
  ])("of %s", async (_, files) => {
    const root = folderWith({ ...files, ...members });
    const found = await findWorkspace(path.join(root, "packages/a"));
    expect(found.root).toBe(root);
    expect(found.packages.map(({ manifest }) => [manifest.name, manifest.private])).toEqual([
      ["a", undefined],
      ["b", true],
    ]);
    expect(await findWorkspace(root)).toEqual(found);
    expect(await findWorkspace(path.join(root, "packages/skipped"))).toBeUndefined();
  });

  test("a pnpm file with settings only makes no workspace", async () => {
    for (const text of ["allowBuilds: {}", "packages: [.]"]) {
      expect(
        await findWorkspace(folderWith({ "package.json": MANIFEST, "pnpm-workspace.yaml": text })),
      ).toBeUndefined();
    }
  });
});

describe("pinned Node versions", () => {
  const pinsIn = async (files, options) => {
    const { load, notices } = machine(files);
    return [(await load(options)).nodePins.map(({ spec }) => spec), notices];
  };

  test("come from above the package, but not from the user's home", async () => {
    const files = {
      ".nvmrc": "# comment\nlts/iron # LTS\n",
      "a/package.json": MANIFEST,
      "../home/.config/mise/config.toml": "tools.node = '25'",
    };
    expect(await pinsIn(files, { at: "a" })).toEqual([["lts/iron"], []]);
  });

  test("follow volta's extends and mise's templates", async () => {
    const files = {
      "package.json": { ...MANIFEST, volta: { extends: "./base.json" } },
      "base.json": { volta: { node: "18.20.0" } },
      "mise.toml": `vars.v = "20"\ntools.node = ["{{ vars.v }}", "{{ get_env(name='N', default='22') }}", "prefix:24", "system"]`,
    };
    expect(await pinsIn(files)).toEqual([["20", "22", "24", "18.20.0"], []]);
  });

  test("say what they leave out, and refuse a number that has lost a digit", async () => {
    expect(await pinsIn({ ".nvmrc": "iojs" })).toEqual([[], [expect.stringMatching(/\.nvmrc pins "iojs"/)]]);
    expect(await machine({ "mise.toml": "[tools]\nnode = 20.10" }).refusal()).toMatch(/^mise\.toml:2: .*quotes/);
  });
});
