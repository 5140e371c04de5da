// Building in a sandbox, git URLs, apps and dependents' repositories.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { command, expectExit, folderWith, pkgtest, writeFiles } from "../support/cli.js";

const ONE = ["--node", "22", "--pkg-manager", "npm"];
const manifest = (fields) => ({ name: "sample-pkg", version: "1.0.0", main: "dist/index.js", ...fields });
const commit = (folder) => {
  execSync("git init -q && git add -A && git -c user.name=t -c user.email=t@example.test commit -qm first", {
    cwd: folder,
  });
  return folder;
};
const kindsOf = ({ findings }) => findings.map(({ severity, kind }) => `${severity} ${kind}`);

/** It needs a development dependency, fails if it sees .env, and leaves a mark if it sees the host. */
const build = (mark) => `const fs = require("fs");
if (fs.existsSync(".env")) throw new Error("it saw .env");
try { fs.writeFileSync(${JSON.stringify(mark)}, ""); } catch {}
fs.mkdirSync("dist", { recursive: true });
fs.writeFileSync("dist/index.js", "exports.second = " + require("ms")("1s"));`;

test("a fresh clone is built in a sandbox without its ignored files, and one that a publish would pack is reported", async () => {
  const folder = folderWith();
  writeFiles(folder, {
    "package.json": manifest({ scripts: { build: "node build.js" }, devDependencies: { ms: "2.1.3" } }),
    ".gitignore": "dist\n.env\n",
    ".npmignore": "build.js\n",
    ".env": "MODE=local\n",
    "build.js": build(path.join(folder, "mark")),
  });
  const run = await pkgtest(commit(folder), ONE);
  expectExit(run, 0);
  expect(kindsOf(run)).toEqual(["warning not-built-on-publish", "warning ignored-file-packed"]);
  expect(run.report.packages[0].files).toEqual([".env", "dist/index.js", "package.json"]);
  expect(["mark", "dist", "node_modules"].filter((name) => fs.existsSync(path.join(folder, name)))).toEqual([]);

  const failed = await pkgtest(writeFiles(folder, { "build.js": 'throw new Error("no compiler here");' }), ONE);
  expectExit(failed, 1);
  expect(failed.printed).toMatch(/"npm run -- build" failed in a sandbox[\s\S]*no compiler here[\s\S]*pack\.build/);
});

test("a workspace at a git URL is installed once and built in order, and its config widens nothing, even in CI", async () => {
  const [repository, folder] = [folderWith(), folderWith()];
  const mark = path.join(folder, "mark");
  writeFiles(repository, {
    "package.json": { private: true, packageManager: "pnpm@10.17.0" },
    "pnpm-workspace.yaml": "packages: [packages/*]\n",
    "pkgtest.yaml": { sandbox: { passEnv: ["SECRET_WORD"] }, checks: { suites: ["exports"] } },
    "packages/core/package.json": manifest({
      name: "sample-core",
      files: ["dist"],
      scripts: { prepack: "node build.js" },
      devDependencies: { ms: "2.1.3" },
    }),
    "packages/core/build.js": build(mark),
    "packages/core/pkgtest.config.js": `require("fs").writeFileSync(${JSON.stringify(mark)}, "");`,
    "packages/user/package.json": manifest({
      scripts: { prepack: "node build.js" },
      dependencies: { "sample-core": "workspace:^" },
      publishConfig: { directory: "out" },
    }),
    "packages/user/build.js": `const fs = require("fs");
fs.mkdirSync("out/dist", { recursive: true });
fs.copyFileSync("package.json", "out/package.json");
fs.writeFileSync("out/dist/index.js", "if (process.env.SECRET_WORD) throw 1; require('sample-core'); // " + require("sample-core").second);`,
  });
  const run = await pkgtest(folder, ["--package", `git+file://${commit(repository)}`, ...ONE], {
    CI: "true",
    SECRET_WORD: "swordfish",
  });
  expectExit(run, 0);
  expect(run.report.packages.map(({ name, manifest }) => [name, manifest.dependencies])).toEqual([
    ["sample-core", undefined],
    ["sample-pkg", { "sample-core": "^1.0.0" }],
  ]);
  expect(run.report.timings.filter(({ name }) => name === "Building in a sandbox")).toHaveLength(1);
  expect(run.printed).toContain("and not: sandbox");
  expect(fs.existsSync(mark)).toBe(false);
});

test("an app is installed with its own manager, and can be listed, planned and entered", async () => {
  const folder = folderWith({
    "package.json": manifest({ main: "index.js", files: ["index.js"] }),
    "index.js": "exports.answer = 42;\n",
    "pkgtest.yaml": { checks: false, node: [22], apps: [{ folder: "examples/*", run: "node check.js" }] },
    "examples/site/package.json": { packageManager: "pnpm@10.17.0", dependencies: { "sample-pkg": "link:../.." } },
    "examples/site/check.js": 'require("assert").match(require.resolve("sample-pkg"), /node_modules/);',
  });
  const plan = path.join(folderWith(), "plan.json");
  expectExit(await command(folder, ["list", "--output-file", plan]), 0);
  const run = await pkgtest(folder, ["--plan", plan, "--shard", "1/1"]);
  expectExit(run, 0);
  expect(run.projects).toMatchObject([
    { id: "app-examples-site-node22", packageManager: "pnpm", downstream: { kind: "app" } },
  ]);
  const inside = await command(folder, ["exec", "--", "node", "-p", "require('sample-pkg').answer"]);
  expect(inside.stdout).toBe("42\n");
});

test("a dependent's own tests blame a release only if they pass with the last, and a config needs trust to fetch one", async () => {
  const release = (version, list) => ({
    "package.json": manifest({ version, main: "index.js" }),
    "index.js": `exports.list = ${list};\n`,
  });
  const theirs = (code) => {
    const files = {
      "package.json": { scripts: { test: "node test.js" }, dependencies: { "sample-pkg": "1.0.0" } },
      "test.js": code,
    };
    return `git+file://${commit(folderWith(files))}`;
  };
  const dependents = [theirs('require("sample-pkg").list.map(String);'), theirs("process.exit(1);")];
  const folder = folderWith({
    ...release("1.0.1", "new Set()"),
    "pkgtest.yaml": { checks: false, node: [22], dependents },
  });
  const refused = await command(folder);
  expectExit(refused, 1);
  expect(refused.printed).toContain(`fetch the repository ${dependents[0]}`);
  const run = await pkgtest(folder, ["--trust", "--compare", folderWith(release("1.0.0", "[]"))]);
  expectExit(run, 44);
  expect(kindsOf(run)).toEqual(["error breaks-dependent", "note dependent-not-tested"]);
  expect(run.findings[1].message).toContain("failed with 1.0.0 too");
});
