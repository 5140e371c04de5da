// The manual's recipes, with Changesets and semantic-release publishing to Verdaccio on loopback.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { CLI, folderWith, pkgtest, samplePackage, writeFiles } from "../support/cli.js";
import { commit, git } from "../support/git.js";
import { startVerdaccio } from "../support/verdaccio.js";
import { recipe, run, TOOLS } from "./tools.js";

const BOTH = "exports.parse = () => 1;\nexports.format = () => 2;\n";
const ONLY_FORMAT = "exports.format = () => 2;\n";

/** A repository whose scope is on a new Verdaccio, and in which pkgtest is installed. */
async function repository(filesFor) {
  const { projects } = await pkgtest(folderWith(samplePackage()));
  const { url, addUser } = await startVerdaccio(projects[0].image.name);
  const [scope, token] = [`@s${randomUUID().slice(0, 8)}`, await addUser("author", randomUUID())];
  const folder = folderWith({
    ".npmrc": `${scope}:registry=${url}\n${url.slice("http:".length)}:_authToken=${token}\n`,
    ".gitignore": "node_modules\n.npmrc\n",
    "pkgtest.yaml": { node: [22], packageManagers: ["npm"] },
    "node_modules/.bin/pkgtest": `#!/bin/sh\nexec node ${JSON.stringify(CLI)} "$@"\n`,
    ...filesFor(scope, url),
  });
  const published = async (name) => {
    const answer = await fetch(`${url}${scope}%2f${name}`, { headers: { authorization: `Bearer ${token}` } });
    return Object.keys((await answer.json()).versions ?? {});
  };
  return { folder: commit(folder), scope, published };
}

const changeset = (bumps) => `---\n${bumps.map(([name, type]) => `"${name}": ${type}\n`).join("")}---\n\nA change.\n`;

async function expectToPass(...args) {
  const { failed, printed } = await run(...args);
  expect(failed, printed).toBe(false);
}

test("Changesets publishes nothing while a changeset is missing, and both packages once it is there", async () => {
  const { folder, scope, published } = await repository((scope) => ({
    "package.json": { private: true, workspaces: ["core", "lib"], ...recipe("releasing.md", "changeset publish") },
    "package-lock.json": {},
    ".changeset/config.json": { changelog: false, baseBranch: "main" },
    "core/package.json": { name: `${scope}/core`, version: "1.0.0" },
    "core/index.js": ONLY_FORMAT,
    "lib/package.json": { name: `${scope}/lib`, version: "1.0.0", dependencies: { [`${scope}/core`]: "^1.0.0" } },
    "lib/index.js": `require("${scope}/core").format();\n`,
  }));
  await expectToPass(folder, ["npm", "run", "release"]);

  writeFiles(folder, {
    "core/index.js": BOTH,
    "lib/index.js": `require("${scope}/core").parse();\n`,
    ".changeset/a.md": changeset([[`${scope}/lib`, "minor"]]),
  });
  await expectToPass(commit(folder), ["changeset", "version"]);
  for (const script of ["release", "release:pack"]) {
    expect(await run(folder, ["npm", "run", script])).toEqual({
      failed: true,
      printed: expect.stringContaining(`needs changes in ${scope}/core`),
    });
  }
  expect(await published("lib")).toEqual(["1.0.0"]);

  writeFiles(folder, { ".changeset/b.md": changeset([[`${scope}/core`, "minor"]]) });
  await expectToPass(commit(folder), ["changeset", "version"]);
  await expectToPass(commit(folder), ["npm", "run", "release:pack"]);
  await expectToPass(folder, ["changeset", "publish", "--from-pack-dir", ".pkgtest/packed"]);
  expect([await published("core"), await published("lib")]).toEqual(Array(2).fill(["1.0.0", "1.1.0"]));
});

test.each([
  ["groups", { fixed: [["a", "b"]], linked: [["c", "d"]] }, []],
  ["pre mode", { fixed: [["a", "b"]] }, [["pre", "enter", "next"]]],
  ["a second prerelease", {}, [["pre", "enter", "next"], ["version"]]],
  ["the end of pre mode", { linked: [["c", "d"]] }, [["pre", "enter", "next"], ["version"], ["pre", "exit"]]],
])("the versions that pkgtest expects are those that Changesets writes, with %s", async (_, config, before) => {
  const { readChangesets } = await import("../../src/prepare/release/changeset-files.js");
  const { versionsAfter } = await import("../../src/prepare/release/changeset-versions.js");
  const manifests = [
    { name: "a", version: "1.0.0" },
    { name: "b", version: "2.3.0" },
    { name: "c", version: "0.4.0", dependencies: { a: "workspace:~" } },
    { name: "d", version: "3.0.0" },
    { name: "e", version: "1.0.0", peerDependencies: { c: "^0.4.0" }, devDependencies: { d: "3.0.0" } },
  ];
  const folder = commit(
    folderWith({
      "package.json": { private: true, workspaces: ["?"] },
      "package-lock.json": {},
      ".changeset/config.json": { changelog: false, baseBranch: "main", ...config },
      ".changeset/one.md": changeset([
        ["a", "minor"],
        ["d", "patch"],
      ]),
      ...Object.fromEntries(manifests.map((manifest) => [`${manifest.name}/package.json`, manifest])),
    }),
  );
  for (const args of before) await expectToPass(folder, ["changeset", ...args]);
  writeFiles(folder, { ".changeset/two.md": changeset([["c", "minor"]]) });
  const members = () =>
    manifests.map(({ name }) => ({
      folder: `./${name}`,
      manifest: JSON.parse(fs.readFileSync(path.join(folder, name, "package.json"))),
    }));
  const planned = versionsAfter(readChangesets(folder), members());
  const expected = members().map(
    ({ manifest }) => `${manifest.name} ${planned.get(manifest.name) ?? manifest.version}`,
  );
  await expectToPass(folder, ["changeset", "version"]);
  expect(members().map(({ manifest }) => `${manifest.name} ${manifest.version}`)).toEqual(expected);
});

test("semantic-release stops at a fix that breaks, and publishes it as the major that pkgtest expected", async () => {
  const remote = folderWith();
  git(remote, "init", "-q", "--bare", "-b", "main");
  // The plug-in for GitHub needs GitHub.
  const plugins = recipe("releasing.md", "prepareCmd").plugins.filter((name) => name !== "@semantic-release/github");
  const { folder, published } = await repository((scope, registry) => ({
    "package.json": {
      name: `${scope}/lib`,
      version: "0.0.0-development",
      files: ["index.js"],
      publishConfig: { registry },
    },
    ".releaserc.json": { branches: ["main"], repositoryUrl: `file://${remote}`, plugins },
    "index.js": BOTH,
  }));
  const release = async (message) => {
    git(commit(folder, message), "push", "-q", remote, "main");
    const { report } = await pkgtest(folder);
    const ran = await run(folder, ["node", `${TOOLS}/semantic-release/bin/semantic-release.js`, "--no-ci"]);
    git(folder, "checkout", "package.json");
    return { ...ran, planned: report.packages[0].comparison?.planned?.version };
  };
  const first = await release("feat: parse");
  expect(first.failed, first.printed).toBe(false);

  writeFiles(folder, { "index.js": ONLY_FORMAT });
  expect(await release("fix: tidy")).toEqual({
    failed: true,
    planned: "1.0.1",
    printed: expect.stringContaining("no longer exports parse"),
  });
  expect([await published("lib"), git(remote, "tag").trim()]).toEqual([["1.0.0"], "v1.0.0"]);
  expect(await release("fix: say so\n\nBREAKING CHANGE: parse is gone")).toMatchObject({
    failed: false,
    planned: "2.0.0",
  });
  expect(await published("lib")).toEqual(["1.0.0", "2.0.0"]);
});
