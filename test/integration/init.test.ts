// What `init`, `init --ci`, `accept` and `explain` write. scripts/test-workflows runs the CI files.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { command, expectExit, folderWith, ROOT, writeFiles } from "../support/cli.js";
import { commit } from "../support/git.js";

const read = (...names) => fs.readFileSync(path.join(...names), "utf8");
const built = (fields) => ({ name: "sample-pkg", version: "1.0.0", main: "dist/index.js", ...fields });
const BUILD = { scripts: { build: "tsc" } };

async function written(files, args, file, cwd = ".") {
  const folder = commit(folderWith({ ".gitignore": "dist\n", "dist/index.js": "", ...files }));
  expectExit(await command(path.join(folder, cwd), args), 0);
  return parse(read(folder, file));
}

test.each([
  ["a build script", { "package.json": built(BUILD) }, { build: "npm run build" }],
  [
    "a prepack that builds",
    { "package.json": built({ scripts: { build: "tsc", prepack: "npm run build" } }) },
    undefined,
  ],
  [
    "sources that are published as they are",
    { "package.json": built({ ...BUILD, main: "index.js" }), "index.js": "" },
    undefined,
  ],
  [
    "a prepare for git's hooks",
    { "package.json": built({ scripts: { build: "tsc", prepare: "husky" } }), "bun.lock": "" },
    { build: "bun run build" },
  ],
  [
    "a prepublishOnly that builds",
    { "package.json": built({ scripts: { prepublishOnly: "tsc && cp a b" } }) },
    { build: "npm run prepublishOnly" },
  ],
  [
    "a prepublishOnly that also tests",
    { "package.json": built({ scripts: { prepublishOnly: "npm test && tsc && pkgtest" } }) },
    { build: "tsc" },
  ],
  [
    "publishConfig.directory",
    { "package.json": built({ ...BUILD, main: undefined, publishConfig: { directory: "out" } }) },
    { build: "npm run build" },
  ],
  [
    "semantic-release's pkgRoot",
    { "package.json": built({ ...BUILD, main: undefined, release: { plugins: [["npm", { pkgRoot: "./pkg" }]] } }) },
    { build: "npm run build" },
  ],
  [
    "a workspace that builds at its root",
    { "package.json": { private: true, ...BUILD }, "pnpm-workspace.yaml": "packages: [a]", "a/package.json": built() },
    { workspaceBuild: "pnpm run build" },
  ],
  [
    "a workspace whose packages build themselves",
    { "package.json": { private: true }, "pnpm-workspace.yaml": "packages: [a]", "a/package.json": built(BUILD) },
    { workspaceBuild: "pnpm --recursive run build" },
  ],
])("init, for %s", async (_, files, pack) => {
  expect((await written(files, ["init"], "pkgtest.yaml")).pack).toEqual(pack);
});

test("every value that init suggests in a comment is accepted", async () => {
  const fields = { engines: { node: ">=0.10" }, bin: { sample: "cli.js" }, scripts: { postinstall: "node x.js" } };
  const folder = folderWith({ "package.json": built(fields) });
  expectExit(await command(folder, ["init"]), 0);
  const text = read(folder, "pkgtest.yaml").replace(/^# (?=[a-z]\w+:| )/gm, "");
  expect(Object.keys(parse(text))).toEqual(expect.arrayContaining(["node", "entries", "sandbox"]));
  writeFiles(folder, { "pkgtest.yaml": text, "pkgtests/a.mjs": "" });
  expectExit(await command(folder, ["list"]), 0);
});

const github = async (files, cwd) =>
  (await written(files, ["init", "--ci", "github"], ".github/workflows/pkgtest.yml", cwd)).jobs.pkgtest.steps;

test("the workflow has the repository's Node, manager and build, and its tags where they decide the version", async () => {
  const devEngines = { packageManager: { name: "pnpm", version: "^11" } };
  const steps = await github({ "package.json": built({ ...BUILD, devEngines }), ".nvmrc": "18\n", ".releaserc": "{}" });
  expect(steps).toMatchObject([
    { with: { "fetch-depth": 0 } },
    { with: { "node-version-file": ".nvmrc" } },
    { run: "npm install --global 'pnpm@^11'" },
    { run: "pnpm install" },
    { run: "pnpm run build" },
    { with: { "node-version": "24" } },
    { uses: "./node_modules/pkgtest-sandbox" },
  ]);
});

test("the workflow of a package in a folder runs there, and leaves the build to a config that has it", async () => {
  const manifest = built({ ...BUILD, engines: { node: ">=26" } });
  const steps = await github({ "js/package.json": manifest, "js/pkgtest.yaml": { pack: { build: "make" } } }, "js");
  expect(steps.slice(1)).toMatchObject([
    { with: { "node-version": "26" } },
    { run: "npm install", "working-directory": "js" },
    { uses: "./js/node_modules/pkgtest-sandbox", with: { "working-directory": "js" } },
  ]);
});

test("the GitLab job uses no npx, and a file that exists is left as it is", async () => {
  const folder = folderWith({ "package.json": built({ ...BUILD, volta: { node: "22.12.0" } }), "bun.lock": "" });
  expectExit(await command(folder, ["init", "--ci", "gitlab"]), 0);
  expect(parse(read(folder, ".gitlab-ci.yml")).pkgtest).toMatchObject({
    image: "node:22.12.0",
    script: [
      expect.stringContaining("--allow-scripts=bun"),
      "bun install",
      "bun run build",
      expect.stringMatching(/^node_modules/),
    ],
  });
  const again = await command(writeFiles(folder, { ".gitlab-ci.yml": "mine" }), ["init", "--ci", "gitlab"]);
  expectExit(again, 1);
  expect([read(folder, ".gitlab-ci.yml"), again.printed]).toEqual(["mine", expect.stringContaining("bun run build")]);
});

test("accept keeps a config's encoding, and changes nothing for a fingerprint that the last run did not have", async () => {
  const old = Buffer.from("\ufeff# Ours.\r\nlocks: true\r\n", "utf16le");
  const folder = folderWith({ "package.json": built(), "pkgtest.yaml": old });
  expect((await command(folder, ["accept", "fault-1"])).printed).toContain("Run pkgtest here first");
  writeFiles(folder, { ".pkgtest/findings.json": { version: 1, messages: { "fault-1": "missing file: a.js" } } });
  expectExit(await command(folder, ["accept", "fault-1", "fault-2"]), 1);
  expect(fs.readFileSync(path.join(folder, "pkgtest.yaml"))).toEqual(old);
  for (const _ of [1, 2]) expectExit(await command(folder, ["accept", "fault-1"]), 0);
  expect(fs.readFileSync(path.join(folder, "pkgtest.yaml"), "utf16le")).toBe(
    "\ufeff# Ours.\r\nlocks: true\r\nchecks:\r\n  ignore:\r\n    - fault-1 # missing file: a.js\r\n",
  );
});

test("explain prints a kind's page in 80 columns, and names the nearest kind for a slip", async () => {
  const folder = folderWith();
  const { stdout } = await command(folder, ["explain", "breaking-change"]);
  expect(stdout).toMatch(/^# breaking-change[\s\S]*## Example/);
  expect(stdout.split("\n").filter((line) => line.length > 80 && !line.startsWith("    "))).toEqual([]);
  expect((await command(folder, ["explain"])).stdout).toMatch(/^breaks-consumer +fails in a bundler/m);
  const slip = await command(folder, ["explain", "missing-files"]);
  expectExit(slip, 1);
  expect(slip.printed).toContain('Did you mean "missing-file"?');
});

test("the notice file has the libraries inside other libraries", () => {
  const notices = read(ROOT, "dist/THIRD-PARTY-LICENSES.txt");
  for (const name of ["@babel/core", "node-forge", "lodash.uniq"])
    expect(notices).toMatch(new RegExp(`^${name}@.*, inside `, "m"));
});
