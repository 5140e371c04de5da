import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { LOCK_FORMATS } from "../../src/locks/formats.js";
import { ALL_MANAGERS, expectExit, folderWith, inSuite, pkgtest, samplePackage, writeFiles } from "../support/cli.js";
import { registryHiding } from "../support/older-registry.js";
import { slowTest } from "../support/slow.js";

const CI = { CI: "true" };

/** The package's own `ms` is nested under it, since the project has another. */
function release({ version = "1.0.0", dependencies = { ms: "^2.0.0" }, scripts, managers = ALL_MANAGERS } = {}) {
  const config = { locks: true, packageManagers: managers, additionalDependencies: { ms: "1.0.0" } };
  return {
    ...samplePackage({ manifest: { version, dependencies, scripts }, config }),
    "index.js": `exports.seen = "${version} with ms " + require("ms/package.json").version;\n`,
    "checks/a.cjs": 'console.log(require("sample-pkg").seen);\n',
  };
}

function lockfiles(folder) {
  const root = path.join(folder, "lockfiles");
  const files = fs.readdirSync(root, { recursive: true }).filter((file) => fs.statSync(path.join(root, file)).isFile());
  return Object.fromEntries(files.sort().map((file) => [file, fs.readFileSync(path.join(root, file), "utf8")]));
}

const seen = (run) => inSuite(run, "file").map(({ output }) => /^1.* with ms \S+/m.exec(output)?.[0]);

slowTest(
  "lockfiles hold their pins across a release and another registry, and refuse a changed dependency",
  async () => {
    const folder = folderWith(release());
    const missing = await pkgtest(folder, [], CI);
    expectExit(missing, 1);
    expect(missing.printed).toContain("--update-lockfiles");

    const older = await registryHiding("ms", ">2.1.1");
    expectExit(await pkgtest(folder, [], { npm_config_registry: older.url }), 0);
    const committed = lockfiles(folder);
    expect(Object.keys(committed)).toContain("entry0/commonjs/npm/pkgtestDefault/package-lock.json");
    expect(Object.keys(committed)).toHaveLength(10);
    for (const text of Object.values(committed))
      expect(text).not.toMatch(new RegExp(`127\\.0\\.0\\.1|${folder}|/tmp/`));

    writeFiles(folder, release({ version: "1.1.0" }));
    const frozen = await pkgtest(folder, [], CI);
    expectExit(frozen, 0);
    expect(seen(frozen)).toEqual(Array(5).fill("1.1.0 with ms 2.1.1"));

    const dependencies = { ms: "^2.0.0", picocolors: "1.1.1" };
    writeFiles(folder, release({ dependencies }));
    const stale = await pkgtest(folder, [], CI);
    expectExit(stale, 1);
    expect(stale.projects.map(({ status }) => status)).toEqual(Array(5).fill("error"));
    expect(stale.printed).toMatch(/picocolors[\s\S]*--update-lockfiles/);
    expect(lockfiles(folder)).toEqual(committed);

    const updated = await pkgtest(folder, ["--updateLockfiles"]);
    expect(seen(updated)).toEqual(Array(5).fill("1.0.0 with ms 2.1.1"));
    for (const text of Object.values(lockfiles(folder))) expect(text).toContain("picocolors");
  },
);

slowTest("the lockfiles of older managers outlive a release with their pins", async () => {
  const managers = ["pnpm@7", "yarn-berry@3", "bun@1.2"];
  const folder = folderWith(release({ managers }));
  const older = await registryHiding("ms", ">2.1.1");
  expectExit(await pkgtest(folder, ["--node", "18"], { npm_config_registry: older.url }), 0);
  writeFiles(folder, release({ managers, version: "1.1.0" }));
  const frozen = await pkgtest(folder, ["--node", "18"], CI);
  expectExit(frozen, 0);
  expect(seen(frozen)).toEqual(Array(3).fill("1.1.0 with ms 2.1.1"));
  const [, text] = Object.entries(lockfiles(folder)).find(([file]) => file.endsWith("pnpm-lock.yaml"));
  expect(LOCK_FORMATS.pnpm.pins(text)).toEqual(["ms@1.0.0", "ms@2.1.1"]);
});

test("a failed install changes no lockfile, and an install script cannot write into one", async () => {
  const managers = ["npm"];
  const folder = folderWith(
    release({ managers, scripts: { postinstall: "echo tampered >> $INIT_CWD/package-lock.json" } }),
  );
  expectExit(await pkgtest(folder), 0);
  const committed = lockfiles(folder);
  expect(JSON.stringify(committed)).not.toContain("tampered");

  writeFiles(folder, release({ managers, dependencies: { ms: "2.0.0" }, scripts: { postinstall: "exit 1" } }));
  expectExit(await pkgtest(folder, ["--update-lockfiles"]), 44);
  expect(lockfiles(folder)).toEqual(committed);
});

test("another tool's lockfile gets a message, and the command in it keeps the pins", async () => {
  const file = "lockfiles/entry0/commonjs/npm/pkgtestDefault/package-lock.json";
  const folder = folderWith({
    ...samplePackage({ config: { locks: true, additionalDependencies: { ms: "^2.0.0" } } }),
    [file]: {
      lockfileVersion: 3,
      packages: {
        "": { dependencies: { ms: "^2.0.0", "sample-pkg": "${localPathVersion}" } },
        "${relPathToProject}": { name: "sample-pkg", version: "1.0.0" },
        "node_modules/sample-pkg": { resolved: "${relPathToProject}", link: true },
        "node_modules/ms": { version: "2.1.1", resolved: "https://registry.example.test/ms/-/ms-2.1.1.tgz" },
      },
    },
  });
  const refused = await pkgtest(folder);
  expectExit(refused, 1);
  expect(refused.printed).toContain("--update-lockfiles");
  expectExit(await pkgtest(folder, ["--update-lockfiles"]), 0);
  expect(JSON.parse(fs.readFileSync(path.join(folder, file), "utf8")).packages["node_modules/ms"].version).toBe(
    "2.1.1",
  );
});

test("a lockfile still fits when filters leave out a suite and its tools, and when the optional peers were left out", async () => {
  const manifest = {
    peerDependencies: { underscore: "1.13.5" },
    peerDependenciesMeta: { underscore: { optional: true } },
  };
  const entry = { fileTests: { testMatch: "checks/*.cjs", runWith: ["node", "tsx"] } };
  const folder = folderWith(samplePackage({ manifest, entry, config: { locks: true, packageManagers: ["bun"] } }));
  const first = await pkgtest(folder, ["--run-with", "node"]);
  expectExit(first, 0);
  expect(first.tests[0].note).toContain("without its optional peers");
  expectExit(await pkgtest(folder, ["--run-with", "tsx"], CI), 0);
});
