import path from "node:path";
import { describe, expect, test } from "vitest";
import { machine } from "../../support/config.js";

const ALL_SUITES = [
  "behaviour",
  "exports",
  "consumers",
  "bin",
  "references",
  "types",
  "signatures",
  "lowest-versions",
  "plugins",
  "readme",
  "calls",
];

const managersOf = (entry) => entry.packageManagers.map(({ name, version }) => `${name}@${version}`);
const yaml = (text) => machine({ "pkgtest.yaml": text });

test("with no config, one entry runs every check under every manager", async () => {
  const { load, folder } = machine();
  const config = await load();
  expect(config).toMatchObject({ rootDir: folder, files: [], nodePins: [], locksFolder: undefined });
  expect(config.entries).toMatchObject([
    {
      node: undefined,
      checks: ALL_SUITES,
      timeoutMs: 30_000,
      installTimeoutMs: 600_000,
    },
  ]);
  expect(managersOf(config.entries[0]).join()).toBe(
    "npm@latest,pnpm@latest,yarn-v1@latest,yarn-berry@latest,bun@latest",
  );
  expect(config.sandbox.limits).toEqual({
    memory: 2 ** 31,
    pids: 512,
    disk: 2 ** 32,
    output: 2 ** 20,
    copyOut: 2 ** 26,
    connections: 256,
    dnsNames: 256,
  });
  expect(config.sandbox.network).toMatchObject({ allow: [], installAllow: [], onBlocked: "warn" });
});

test("entries inherit the top level, their own values win, and flags win over both", async () => {
  const { load } = yaml(`
node: [18, 20]
packageManagers: npm
timeout: 5s
installScripts: no
additionalDependencies: { a: 1, b: 1 }
packageJson: { x: { deep: 1 }, y: null }
entries:
  - scriptTests: { name: one, script: "true" }
  - node: 22
    timeout: 100
    moduleTypes: ESM
    additionalDependencies: { b: 2.10 }
    packageJson: { x: { other: 2 } }
    binTests:
`);
  const { entries } = await load();
  expect(entries).toMatchObject([
    { node: ["18", "20"], timeoutMs: 5000, installScripts: false, moduleTypes: ["commonjs", "esm"], checks: [] },
    { node: ["22"], timeoutMs: 100, moduleTypes: ["esm"], additionalDependencies: { a: "1", b: "2.10" }, binTests: {} },
  ]);
  expect(entries[1].packageJson).toEqual({ x: { other: 2 }, y: null });
  const flagged = await load({ overrides: { node: ["v24", "20.x,LTS"], timeoutMs: 7 } });
  expect(flagged.entries).toMatchObject(Array(2).fill({ node: ["24", "20", "lts"], timeoutMs: 7 }));
});

test.each([
  ["entries: [{ binTests: {} }]", [[]]],
  ["entries: [{ binTests: {} }]\nchecks:", [[], ALL_SUITES]],
  ["entries: [{ binTests: {} }]\nchecks: { suites: bin }", [[], ["bin"]]],
  ["entries: [{ binTests: {} }]\nchecks: false", [[]]],
  ["entries: [{ node: 20 }]", [ALL_SUITES]],
  ["entries: [{}]\nchecks: { suites: types }", [["types"]]],
  ["", [ALL_SUITES]],
])("the built-in checks of %j", async (text, checks) => {
  expect((await yaml(text).load()).entries.map((entry) => entry.checks)).toEqual(checks);
});

describe("spellings", () => {
  test("Node versions", async () => {
    const { entries } = await yaml(
      "node: [20.10, 20.1, v22, 24.x, 22.12.0, '>=20 <23', LTS/Jod, lts/*, node, 18.0]",
    ).load();
    expect(entries[0].node).toEqual([
      "20.10",
      "20.1",
      "22",
      "24",
      "22.12.0",
      ">=20 <23",
      "lts/jod",
      "lts",
      "latest",
      "18.0",
    ]);
    const json = await machine({ "pkgtest.config.json": '{\n\t"node": [20.10]\n}' }).load();
    expect(json.entries[0].node).toEqual(["20.10"]);
  });

  test("managers", async () => {
    const { entries } = await yaml(`packageManagers:
  - NPM@10
  - npm@11
  - yarn@1.22.22+sha512.abc
  - Berry
  - { packageManager: Yarn Berry, options: { yarnrc: { nodeLinker: pnpm } } }
  - { packageManager: pnpm, version: 10.10, via: corepack, alias: ten }`).load();
    expect(entries[0].packageManagers.map(({ name, version, alias, via }) => [name, version, alias, via])).toEqual([
      ["npm", "10", "npm 10", "download"],
      ["npm", "11", "npm 11", "download"],
      ["yarn-v1", "1.22.22", "pkgtest default", "download"],
      ["yarn-berry", "latest", "pkgtest default", "download"],
      ["yarn-berry", "latest", "yarn-berry pnpm", "download"],
      ["pnpm", "10.10", "ten", "corepack"],
    ]);
  });

  test("sizes, ports, variables, anchors and Windows paths", async () => {
    const { load, folder } = yaml(String.raw`
rootDir: test\pkg
locks: true
sandbox:
  limits: { memory: 1.5 GiB, disk: 512M, cpus: 1.50, pids: "64" }
  ports: [3000, "8080:80", { host: 1, guest: 2 }]
  env: { A: 1.10, B: true, C: "", D: 007 }
entries:
  - &base { timeout: 2 min, fileTests: { testMatch: 'checks\*.cjs' } }
  - { <<: *base, node: 20 }`);
    const { sandbox, entries, locksFolder } = await load();
    expect(sandbox.limits).toMatchObject({ memory: 1.5 * 2 ** 30, disk: 2 ** 29, cpus: 1.5, pids: 64 });
    expect(sandbox.ports.map(({ host, guest }) => `${host}:${guest}`)).toEqual(["3000:3000", "8080:80", "1:2"]);
    expect(sandbox.env).toEqual({ A: "1.10", B: "true", C: "", D: "007" });
    expect(entries[1]).toMatchObject({
      timeoutMs: 120_000,
      fileTests: { testMatch: ["checks/*.cjs"], runWith: ["node"] },
    });
    expect(locksFolder).toBe(path.join(folder, "test/pkg/lockfiles"));
  });
});

test("an image with a fixed tag decides the Node version", async () => {
  expect((await yaml("sandbox: { image: 'node:20-alpine' }").load()).entries[0].node).toEqual(["20"]);
  expect((await yaml("sandbox: { image: 'node:{node}-alpine' }").load()).entries[0].node).toBeUndefined();
});

test("passed variables and files become secrets, and an .npmrc stays outside", async () => {
  const sandbox = {
    passEnv: ["API", "ABSENT"],
    passFiles: ["~/.netrc", "~/.npmrc", "~/gone"],
    env: { MY_TOKEN: "written-here" },
  };
  const { load, home, notices } = machine(
    {
      "pkgtest.yaml": { sandbox },
      "../home/.netrc": "machine a.test\npassword hunter2hunter2\n",
      "../home/.npmrc": "",
    },
    { API: "from-the-host", OTHER: "stays" },
  );
  const config = await load();
  expect(config.sandbox.env).toEqual({ API: "from-the-host", MY_TOKEN: "written-here" });
  expect(config.sandbox.secrets).toEqual(["from-the-host", "written-here", "hunter2hunter2"]);
  expect(config.sandbox).toMatchObject({ passFiles: [`${home}/.netrc`], npmrcFiles: [`${home}/.npmrc`] });
  expect(notices).toEqual([
    "passEnv names ABSENT, which is not set.",
    `passFiles names ${home}/gone, which does not exist.`,
  ]);
});
