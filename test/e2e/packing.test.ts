import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ALL_MANAGERS, command, expectExit, folderWith, pkgtest, samplePackage } from "../support/cli.js";
import { slowTest } from "../support/slow.js";

const QUICK = ["--node", "22", "--pkg-manager", "bun"];
const MANAGER_MARKS = {
  npm: {},
  pnpm: { "pnpm-workspace.yaml": "packages: [packages/*]\n" },
  "yarn-v1": { "yarn.lock": "# yarn lockfile v1\n" },
  "yarn-berry": { ".yarnrc.yml": "", "yarn.lock": "" },
  bun: { "bun.lock": '{"lockfileVersion":1,"workspaces":{"":{}},"packages":{}}' },
};
const listing = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((file) => !file.startsWith(".pkgtest"))
    .sort();

test.each(Object.keys(MANAGER_MARKS))(
  "%s packs no script with --ignore-scripts, and nothing of .pkgtest",
  async (manager) => {
    const mark = "node -e \"require('fs').writeFileSync('ran.txt', '')\"";
    const folder = folderWith({
      "package.json": {
        name: "sample-pkg",
        version: "1.0.0",
        scripts: { prepack: mark, prepare: mark, postpack: mark },
      },
      "index.js": "",
      ".pkgtest/.gitignore": "*\n",
      ".pkgtest/.npmignore": "*\n",
      ".pkgtest/logs/old.log": "",
      ...MANAGER_MARKS[manager],
    });
    const before = listing(folder);
    const run = await pkgtest(folder, [...QUICK, "--ignore-scripts"]);
    expectExit(run, 0);
    expect(run.report.packages[0].files.filter((file) => /pkgtest|ran/.test(file))).toEqual([]);
    expect(listing(folder)).toEqual(before);
  },
);

test("pack scripts run by default, and one that fails is pkgtest's trouble, with its output", async () => {
  const building = { scripts: { prepack: "echo 'exports.answer = 42' > built.js" }, main: "built.js" };
  expectExit(await pkgtest(folderWith({ ...samplePackage({ manifest: building }), "index.js": "" })), 0);
  const failing = await pkgtest(
    folderWith(samplePackage({ manifest: { scripts: { prepack: "echo no-compiler; exit 2" } } })),
  );
  expectExit(failing, 1);
  expect(failing.printed).toMatch(/"npm pack" failed[\s\S]*no-compiler/);
  expect(failing.findings).toEqual([]);
});

test("a Yarn 1 project is packed as it is published: built by prepare, and held to its files", async () => {
  const manifest = {
    scripts: { prepare: "echo 'exports.answer = 42' > built.js" },
    main: "built.js",
    files: ["built.js"],
  };
  const run = await pkgtest(folderWith({ ...samplePackage({ manifest }), ...MANAGER_MARKS["yarn-v1"] }));
  expectExit(run, 0);
  expect(run.report.packages[0].files).toEqual(["built.js", "package.json"]);
});

test("npm's own ignore-scripts holds, as it would for the publish", async () => {
  const manifest = { scripts: { prepack: "echo 'exports.answer = 42' > built.js" }, main: "built.js" };
  const folder = folderWith({ ...samplePackage({ manifest }), "index.js": "", ".npmrc": "ignore-scripts=true\n" });
  expectExit(await pkgtest(folder), 44);
  expect(listing(folder)).not.toContain("built.js");
});

test("--package takes a folder, a tarball or a published version", async () => {
  const library = folderWith({ "package.json": { name: "sample-pkg", version: "1.0.0" }, "index.js": "" });
  const folder = folderWith();
  execFileSync("npm", ["pack", "--silent", "--pack-destination", folder], { cwd: library });
  const targets = { [library]: "1.0.0", "sample-pkg-1.0.0.tgz": "1.0.0", "ms@2.1.2": "2.1.2" };
  for (const [target, version] of Object.entries(targets)) {
    const run = await pkgtest(folder, [...QUICK, "--package", target]);
    expectExit(run, 0);
    expect(run.report.packages[0].version).toBe(version);
  }
  expect(fs.readdirSync(library).sort()).toEqual(["index.js", "package.json"]);
});

function workspace(range, files) {
  const member = (name, dependency, fields) => ({
    [`packages/${name}/package.json`]: {
      name: `@pkgtest-unpublished/${name}`,
      version: "1.2.3",
      dependencies: dependency ? { [`@pkgtest-unpublished/${dependency}`]: range } : {},
      ...fields,
    },
    [`packages/${name}/index.js`]: dependency
      ? `module.exports = require("@pkgtest-unpublished/${dependency}");\n`
      : "",
  });
  return folderWith({
    "package.json": { private: true, workspaces: ["packages/*"] },
    "pkgtest.yaml": { node: [22] },
    ...member("app", "middle"),
    ...member("middle", "core"),
    ...member("core"),
    ...member("site", "app", { private: true }),
    ...files,
  });
}

test("a workspace root plans its public packages, and siblings come from their tarballs at any depth", async () => {
  const folder = workspace("^1.0.0");
  const plan = JSON.parse((await command(folder, ["list", "--json", "--pkg-manager", "bun"])).stdout);
  expect(new Set(plan.projects.map((project) => project.package.split("/")[1]))).toEqual(
    new Set(["app", "core", "middle"]),
  );
  const run = await pkgtest(folder, ["--workspace", "@pkgtest-unpublished/app"]);
  expectExit(run, 0);
  expect(run.projects.map(({ packageManager, status }) => [packageManager, status])).toEqual(
    ALL_MANAGERS.map((name) => [name, "passed"]),
  );
});

slowTest("siblings also reach an npm that has no overrides", async () => {
  const folder = workspace("^1.0.0", { "pkgtest.yaml": { node: [22], packageManagers: ["npm@7"] } });
  expectExit(await pkgtest(folder, ["--workspace", "@pkgtest-unpublished/app"]), 0);
});

test.each(["pnpm", "yarn-berry"])("%s rewrites workspace: ranges as on publish", async (manager) => {
  const folder = workspace("workspace:^", MANAGER_MARKS[manager]);
  const run = await pkgtest(path.join(folder, "packages/app"), QUICK);
  expectExit(run, 0);
  expect(run.report.packages[0].manifest.dependencies).toEqual({ "@pkgtest-unpublished/middle": "^1.2.3" });
});

test("npm leaves a workspace: range in, and the sibling's tarball does not hide that", async () => {
  const run = await pkgtest(path.join(workspace("workspace:^"), "packages/middle"), ["--pkg-manager", "npm"]);
  expectExit(run, 44);
  expect(run.findings.map(({ kind }) => kind)).toEqual(["unpublishable-range"]);
});
