import { expect, test } from "vitest";
import { parseGitUrl, withoutLogin } from "../../../src/model/git-url.js";
import { MIRROR_URL } from "../../../src/model/sandbox-paths.js";
import { projectsOfShard } from "../../../src/plan/shard.js";
import { forTheMirror } from "../../../src/prepare/for-the-mirror.js";
import { detectInstaller } from "../../../src/prepare/own-manager.js";
import { rootToolsOf } from "../../../src/prepare/root-tools.js";
import { withTarballs } from "../../../src/run/repository/overrides.js";
import { folderWith } from "../../support/cli.js";

test.each([
  ["git+https://git.test/a/b.git", { remote: "https://git.test/a/b.git" }],
  [
    "https://git.test/a/b.git#v1.2::path:packages/c",
    { remote: "https://git.test/a/b.git", ref: "v1.2", folder: "packages/c" },
  ],
  ["git+ssh://git@git.test:a/b.git#main&path:/c", { remote: "git@git.test:a/b.git", ref: "main", folder: "c" }],
  ["git+file:///repos/b#path:c", { remote: "file:///repos/b", folder: "c" }],
  ["git+https://git.test/b.git#--upload-pack=touch", undefined],
  ["git+https://git.test/b.git#main::path:../..", undefined],
  ["git+https://git.test/b.git#semver:^1", undefined],
  ["git+ext::sh -c id", undefined],
])("the git URL %s", (text, parsed) => {
  expect(parseGitUrl(text)).toEqual(parsed);
});

test("a login in a URL is left out of reports", () => {
  expect(withoutLogin("git+https://me:secret@git.test/b.git#main")).toBe("git+https://git.test/b.git#main");
});

test("a repository's registry and tokens stay out of the sandbox, and its hashes and other settings go in", () => {
  const edited = (file, text) => String(forTheMirror(file, Buffer.from(text)));
  const npmrc =
    "registry=https://a.test/\n@b:registry=https://b.test/\n//a.test/:_authToken=secret\nlegacy-peer-deps=true";
  expect(edited("app/.npmrc", npmrc)).toBe("legacy-peer-deps=true");
  expect(edited(".yarnrc.yml", "npmAuthToken: secret\nnodeLinker: pnpm\n")).toBe(
    `nodeLinker: pnpm\nnpmScopes:\n  jsr:\n    npmRegistryServer: ${MIRROR_URL}\n`,
  );
  expect(edited("pnpm-workspace.yaml", "packages: [a]\nregistries: { '@b': 'https://b.test/' }")).toBe(
    "packages:\n  - a\n",
  );
  expect(edited("yarn.lock", 'resolved "https://a.test/npm/@b/c/-/c-1.0.0.tgz#abc"')).toBe(
    `resolved "${MIRROR_URL}@b/c/-/c-1.0.0.tgz#abc"`,
  );
});

test.each([
  ["npm", "11.0.0", (manifest) => manifest.overrides],
  ["yarn-v1", "1.22.22", (manifest) => manifest.resolutions],
  ["pnpm", "9.0.0", (manifest) => manifest.pnpm.overrides],
])("%s gets the tarball for any kind of range, and at every depth", (name, managerVersion, overridesOf) => {
  const edit = withTarballs({ project: { manager: { name }, managerVersion }, specs: { ours: "file:/ours.tgz" } });
  for (const range of ["workspace:*", "file:../..", "link:..", "^1.0.0"]) {
    const manifest = JSON.parse(
      edit("package.json", Buffer.from(JSON.stringify({ devDependencies: { ours: range, other: "1" } }))),
    );
    expect(manifest.devDependencies).toEqual({ ours: "file:/ours.tgz", other: "1" });
    expect(overridesOf(manifest)).toEqual({ ours: "file:/ours.tgz" });
  }
});

test("a hundred dependents are spread over shards by their recorded durations", () => {
  const projects = Array.from({ length: 100 }, (_, order) => ({
    order,
    expectedMs: order < 3 ? 900_000 : 1000 * (order % 40) + 5000,
  }));
  const shards = [1, 2, 3, 4, 5].map((index) => projectsOfShard(projects, { index, count: 5 }));
  const totals = shards.map((shard) => shard.reduce((sum, { expectedMs }) => sum + expectedMs, 0));
  expect(shards.flat()).toHaveLength(100);
  expect(Math.max(...totals) - Math.min(...totals)).toBeLessThan(10_000);
});

test.each([
  ['"https://a.test/download/@b/c/1.0.0-rc.1/0a1b2c"', `"${MIRROR_URL}@b/c/-/c-1.0.0-rc.1.tgz"`],
  ["{tarball: https://a.test/c/download/c-1.0.0.tgz?cache=1&other=x}", `{tarball: ${MIRROR_URL}c/-/c-1.0.0.tgz}`],
  ['"https://a.test/~/11/@jsr/std__path/1.0.0.tgz"', `"${MIRROR_URL}@jsr/std__path/-/std__path-1.0.0.tgz"`],
  ['"c@npm:1.0.0::__archiveUrl=https%3A%2F%2Fa.test%2Fc%2F-%2Fc-1.0.0.tgz"', '"c@npm:1.0.0"'],
  [
    '"c@patch:c@npm%3A1.0.0%3A%3A__archiveUrl=https%253A%252F%252Fa.test#own.patch"',
    '"c@patch:c@npm%3A1.0.0#own.patch"',
  ],
  ['"https://a.test/b/c/releases/download/v1.0.0/c.tgz"', '"https://a.test/b/c/releases/download/v1.0.0/c.tgz"'],
])("in a lockfile, %s becomes %s", (before, after) => {
  expect(forTheMirror("yarn.lock", Buffer.from(before))).toBe(after);
});

const FORMAT_9 = "lockfileVersion: '9.0'\n";

test.each([
  [{ "pnpm-lock.yaml": FORMAT_9 }, "pnpm 10"],
  [{ "pnpm-lock.yaml": `---\n${FORMAT_9}` }, "pnpm latest"],
  [{ "pnpm-lock.yaml": FORMAT_9, "pnpm-workspace.yaml": "allowBuilds: {}\n" }, "pnpm latest"],
  [{ "pnpm-lock.yaml": FORMAT_9, "package.json": { engines: { pnpm: "^11" } } }, "pnpm ^11"],
  [
    { "package.json": { devEngines: { packageManager: [{ name: "other" }, { name: "pnpm", version: "^11.1" }] } } },
    "pnpm ^11.1",
  ],
  [{ "package.json": { devEngines: { packageManager: { name: "yarn", version: "4.x" } } } }, "yarn-berry 4.x"],
  [{ "package.json": { devEngines: { packageManager: { name: "yarn" } } }, "yarn.lock": "" }, "yarn-v1 latest"],
  [{ "package.json": { devEngines: { packageManager: "pnpm" } } }, "npm latest"],
  [{ "npm-shrinkwrap.json": {} }, "npm 11"],
])("a repository with %j is installed with %s", (files, expected) => {
  const { name, version } = detectInstaller([folderWith(files)]);
  expect(`${name} ${version}`).toBe(expected);
});

test.each([
  [{ typescript: "npm:@typescript/typescript6@^6.0.1" }, {}, "^6.0.1"],
  [{}, { "package.json": { devDependencies: { typescript: "^7.0.0" } } }, "^7.0.0"],
  [{ typescript: "catalog:" }, { "pnpm-workspace.yaml": "catalog: { typescript: ~6.0.2 }" }, "~6.0.2"],
  [
    { typescript: "catalog:tools" },
    { "package.json": { workspaces: { catalogs: { tools: { typescript: "6.0.0" } } } } },
    "6.0.0",
  ],
  [{}, {}, undefined],
])("a workspace's package with %j and %j is built with TypeScript %s", (devDependencies, files, range) => {
  const source = { manifest: { devDependencies }, workspace: { root: folderWith(files) } };
  expect(rootToolsOf(source)?.typescript).toBe(range);
});
