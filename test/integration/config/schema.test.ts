// The schema against what is made from it or must agree with it: the docs, the JSON Schema, the types and init.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { readEnvironment } from "../../../src/base/environment.js";
import { CHECK_SUITES } from "../../../src/checks/names.js";
import { writeStarterConfig } from "../../../src/cli/init/config.js";
import { validateConfig } from "../../../src/config/config-file.js";
import { parseYaml } from "../../../src/config/formats/yaml.js";
import { jsonSchema } from "../../../src/config/json-schema.js";
import { folderWith, ROOT } from "../../support/cli.js";
import { MANIFEST, machine, refusalOf } from "../../support/config.js";

const HOST = { environment: readEnvironment(process.env, ROOT), signal: new AbortController().signal };

const pages = ["README.md", ...fs.readdirSync(path.join(ROOT, "docs")).map((name) => `docs/${name}`)];
const read = (page) => fs.readFileSync(path.join(ROOT, page), "utf8");
const editorAccepts = new Ajv({ strictTypes: false }).compile(jsonSchema());

/** A YAML block is a config unless its first line is a comment that names some other file. */
const examples = pages
  .filter((page) => page.endsWith(".md") && fs.existsSync(path.join(ROOT, page)))
  .flatMap((page) => [...read(page).matchAll(/^( *)```ya?ml\n(.*?)^\1```/gms)].map((block) => [page, block[2]]))
  .filter(([, text]) => {
    const named = text.match(/^\s*#.*?([\w./-]*\.(?:ya?ml|siloconf))/)?.[1];
    return !named || (/^pkgtest(\.\w+)?\.ya?ml$/.test(path.basename(named)) && !named.includes("workflows"));
  });

describe("the docs", () => {
  test.each(examples)("%s has a valid example (%#)", (page, text) => {
    const document = parseYaml(text, page);
    validateConfig(document);
    expect(editorAccepts(document.value), JSON.stringify(editorAccepts.errors)).toBe(true);
  });

  test("name every key", () => {
    const keys = new Set();
    JSON.stringify(jsonSchema(), (key, value) => {
      if (key === "properties") for (const name of Object.keys(value)) keys.add(name);
      return value;
    });
    const words = read("docs/config.md").split(/[^\w$]+/);
    expect(keys).toContain("dnsNames");
    expect([...keys].filter((key) => !words.includes(key))).toEqual([]);
  });
});

test.each([
  [{ packageManger: [] }],
  [{ sandbox: { limits: { memroy: "1g" } } }],
  [{ entries: [{ fileTests: {} }] }],
  [{ moduleTypes: ["umd"] }],
  [{ additionalFiles: [{}] }],
])("an editor flags %j", (config) => {
  expect(editorAccepts(config)).toBe(false);
});

test("the types take enum members and plain strings, and no slips", () => {
  const folder = folderWith({
    "package.json": { type: "module" },
    "config.ts": `import { type AddFilePerTestProjectCreate, defineConfig, ModuleTypes, PkgManager, type PkgManagerOptionsConfig, RunWith, type TestConfig } from ${JSON.stringify(path.join(ROOT, "dist/types/config/user-config.js"))};
const berry: PkgManagerOptionsConfig<PkgManager.YarnBerry> = { packageManager: PkgManager.YarnBerry, options: { yarnrc: {} } };
const note: AddFilePerTestProjectCreate = (config, { moduleType }) => [String(moduleType === "esm" || moduleType === ModuleTypes.Commonjs), "n" + config.entries.length];
const theirs: TestConfig = { locks: true, entries: [{ packageManagers: [PkgManager.Npm, "pnpm@10", berry], moduleTypes: [ModuleTypes.ESM, "commonjs"], additionalFiles: [note, ["a", "b"]], fileTests: { testMatch: "*", runWith: [RunWith.Tsx, "node"] } }] };
defineConfig(theirs);
// @ts-expect-error
defineConfig({ packageManagers: ["yarn"] });
// @ts-expect-error
defineConfig({ sandbox: { passEnvs: [] } });`,
  });
  const tsc = [
    path.join(ROOT, "node_modules/typescript/bin/tsc"),
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "config.ts",
  ];
  expect(spawnSync(process.execPath, tsc, { cwd: folder, encoding: "utf8" })).toMatchObject({ stdout: "", status: 0 });
});

describe("init", () => {
  test("changes nothing until a comment is taken out, and its comments are valid settings", async () => {
    const manifest = {
      ...MANIFEST,
      bin: { 'odd"\nname': "a.js" },
      engines: { node: ">=20\nlocks: true" },
      scripts: { postinstall: "x" },
    };
    const { folder, load, write } = machine({ "package.json": manifest });
    const before = await load();
    const text = fs.readFileSync(await writeStarterConfig(folder, HOST), "utf8");
    expect({ ...(await load()), files: [] }).toEqual(before);
    expect(await refusalOf(() => writeStarterConfig(folder, HOST))).toMatch(/exists already/);

    write({ "pkgtest.yaml": text.replace(/^# (?![A-Z])/gm, "") });
    expect((await load()).entries[0].node).toEqual(["20", "lts"]);
    expect(Object.keys((await load()).entries[1].binTests)).toEqual(['odd"\nname']);
  });

  test("takes up the tests that it finds", async () => {
    const { folder, load } = machine({
      "pkgtests/a.mjs": "",
      "pkgtests/b.ts": "",
      "package.json": { ...MANIFEST, bin: "a.js" },
    });
    await writeStarterConfig(folder, HOST);
    expect((await load()).entries).toMatchObject([
      { moduleTypes: ["esm"], fileTests: { testMatch: ["pkgtests/*.mjs"] } },
      { moduleTypes: ["commonjs", "esm"], fileTests: { transforms: { typescript: {} } } },
      { checks: CHECK_SUITES },
    ]);
  });
});
