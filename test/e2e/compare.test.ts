// Which release is compared with, and where it runs. The packages in test/cases cover each kind of change.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { command, expectExit, folderWith, pkgtest, writeFiles } from "../support/cli.js";
import { fakeRegistry } from "../support/fake-registry.js";

const BOTH = "exports.parse = () => 1;\nexports.format = () => 2;\n";
const ONLY_FORMAT = "exports.format = () => 2;\n";
const REUSE = { PKGTEST_REUSE: "true" };

/** A registry on loopback, under a scope that no cache has seen, and a package that has lost an export since 1.0.0. */
async function released({ version = "1.0.1", managers = ["bun"], last = {} } = {}) {
  const registry = await fakeRegistry({ etags: true });
  const scope = `@compare-${randomUUID()}`;
  const name = `${scope}/lib`;
  await registry.publish({ name, ...last }, { "index.js": BOTH });
  const folder = folderWith({
    "package.json": { name, version, files: ["*.js"] },
    "index.js": ONLY_FORMAT,
    ".npmrc": `${scope}:registry=${registry.url}\nfetch-retries=0\n`,
    "pkgtest.yaml": { node: [22], packageManagers: managers },
  });
  return { registry, name, folder };
}

/** Whether the last release was installed since this was last asked. */
function ranLast(folder) {
  const logs = path.join(folder, ".pkgtest/logs");
  const hasRun = fs.existsSync(path.join(logs, "last-release-node22-bun"));
  fs.rmSync(logs, { recursive: true, force: true });
  return hasRun;
}

const agesOf = ({ findings }) => findings.map(({ kind, since }) => `${kind} ${since}`);

test("the last release is tested once, is in every report, and gives way to a newer one at once", async () => {
  const { registry, name, folder } = await released({ version: "1.1.0" });
  const summary = path.join(folderWith(), "summary.md");
  const reporters = ["junit=junit.xml", "html=report.html", "github"].flatMap((each) => ["--reporter", each]);
  const first = await pkgtest(folder, reporters, { ...REUSE, GITHUB_STEP_SUMMARY: summary });
  expectExit(first, 44);
  expect(first.report.packages[0].comparedWith).toEqual({ name, version: "1.0.0" });
  expect(first.findings).toMatchObject([
    { kind: "breaking-change", since: "new", example: `import { parse } from "${name}";` },
  ]);
  const written = [summary, ...["junit.xml", "report.html"].map((file) => path.join(folder, file))];
  for (const text of [first.stdout, ...written.map((file) => fs.readFileSync(file, "utf8"))]) {
    expect(text.replace(/\s+/g, " ")).toContain("1.1.0 with the release 1.0.0, as a minor release");
    expect(text).toContain("breaking change (new)");
  }

  expect(ranLast(folder)).toBe(true);
  const second = await pkgtest(folder, [], REUSE);
  expect(ranLast(folder)).toBe(false);
  expect(second.findings).toEqual(first.findings);
  await pkgtest(folder, ["--no-reuse"], REUSE);
  expect(ranLast(folder)).toBe(true);

  await registry.publish({ name, version: "1.0.5" }, { "index.js": ONLY_FORMAT });
  await registry.publish({ name, version: "2.0.0" }, { "index.js": BOTH });
  const third = await pkgtest(folder, [], REUSE);
  expectExit(third, 0);
  expect(third.report.packages[0].comparedWith.version).toBe("1.0.5");
});

test("shards follow the plan's release, and their merge tells new faults from shipped ones", async () => {
  const { registry, name, folder } = await released({ version: "1.1.0", managers: ["bun", "yarn-v1"] });
  const exports = { ".": "./index.js", "./old": "./old.js" };
  await registry.publish({ name, version: "1.0.1", exports }, { "index.js": BOTH, "old.js": "null.start();" });
  writeFiles(folder, {
    "package.json": { name, version: "1.1.0", files: ["*.js"], exports },
    "old.js": "null.start();",
  });
  expectExit(await command(folder, ["list", "--output-file", "plan.json"]), 0);
  await registry.publish({ name, version: "1.0.2" }, { "index.js": ONLY_FORMAT });
  for (const index of [1, 2]) {
    await command(folder, [
      "--plan",
      "plan.json",
      "--shard",
      `${index}/2`,
      "--fail-on",
      "new",
      "--output-file",
      `${index}.json`,
    ]);
  }
  const merged = await pkgtest(folder, ["merge", "1.json", "2.json"]);
  expectExit(merged, 44);
  expect(agesOf(merged)).toEqual(["breaking-change new", "crash-on-load shipped"]);

  writeFiles(folder, { "index.js": BOTH });
  expectExit(await pkgtest(folder, ["--compare", "1.0.1", "--fail-on", "new", "--pkg-manager", "bun"]), 0);
});

test("after sync, the comparison needs no registry", async () => {
  const { registry, folder } = await released();
  expectExit(await command(folder, ["sync"]), 0);
  registry.seen.length = 0;
  const run = await pkgtest(folder, ["--offline"]);
  expect(run.findings).toMatchObject([{ kind: "breaking-change" }]);
  expect(registry.seen).toEqual([]);
});

test("a last release that cannot be fetched or installed is a warning, and one that was named and is not there is exit 1", async () => {
  const { registry, folder } = await released({ last: { scripts: { postinstall: "exit 3" } } });
  const expectWarning = (run, why) => {
    expectExit(run, 0);
    expect(run.findings).toMatchObject([
      { kind: "not-compared", severity: "warning", message: expect.stringMatching(why) },
    ]);
  };
  expectWarning(await pkgtest(folder), /could not be installed/);
  const named = await pkgtest(folder, ["--compare", "0.9.0"]);
  expectExit(named, 1);
  expect(named.report.error.message).toContain("Cannot compare with 0.9.0");
  registry.intercept = (_, response) => response.writeHead(500).end();
  expectWarning(await pkgtest(folder), /500/);
});

test("each package of a workspace has its own last release and its own changeset", async () => {
  const { registry, name, folder } = await released();
  await registry.publish({ name: `${name}-b` }, { "index.js": BOTH });
  writeFiles(folder, {
    "package.json": { private: true, workspaces: ["packages/*"] },
    "packages/a/package.json": { name, version: "1.0.0" },
    "packages/a/index.js": ONLY_FORMAT,
    "packages/b/package.json": { name: `${name}-b`, version: "1.0.0" },
    "packages/b/index.js": ONLY_FORMAT,
    ".changeset/drop.md": `---\n"${name}": major\n"${name}-b": patch\n---\n`,
  });
  const { findings } = await pkgtest(folder);
  expect(findings.map((finding) => `${finding.package} ${finding.severity}`)).toEqual([
    `${name}-b error`,
    `${name} note`,
  ]);
});

test("a folder to compare with is packed without running its scripts", async () => {
  const manifest = { name: "sample-pkg", version: "1.0.0" };
  const last = folderWith({
    "package.json": { ...manifest, scripts: { prepack: "touch ran", prepare: "touch ran" } },
    "index.js": BOTH,
  });
  const folder = folderWith({ "package.json": manifest, "index.js": ONLY_FORMAT });
  const run = await pkgtest(folder, ["--node", "22", "--pkg-manager", "bun", "--compare", last]);
  expectExit(run, 0);
  expect(run.findings).toMatchObject([
    { severity: "warning", fix: expect.stringContaining("release this as a major") },
  ]);
  expect(fs.existsSync(path.join(last, "ran"))).toBe(false);
});

test("a name that a dependency drops is gone from both releases, although the last one's results were kept", async () => {
  const { registry, name, folder } = await released({ version: "1.0.2" });
  const fields = { name, files: ["*.js"], dependencies: { [`${name}-dep`]: "^1" } };
  const files = { "index.js": `module.exports = { ...require("${name}-dep") };` };
  await registry.publish({ name: `${name}-dep` }, { "index.js": BOTH });
  await registry.publish({ ...fields, version: "1.0.1" }, files);
  writeFiles(folder, { "package.json": { ...fields, version: "1.0.2" }, ...files });
  expect((await pkgtest(folder, [], REUSE)).findings).toEqual([]);
  await registry.publish({ name: `${name}-dep`, version: "1.0.1" }, { "index.js": ONLY_FORMAT });
  const run = await pkgtest(folder, [], REUSE);
  expect(run.findings).toEqual([]);
  expect(run.report.packages[0].comparedWith.version).toBe("1.0.1");
});

test("the last release is looked for past one that is deprecated and does not load, and not past one that loads", async () => {
  const { registry, name, folder } = await released({ version: "1.1.0" });
  const deprecated = "Do not use.";
  await registry.publish({ name, version: "1.0.1", deprecated }, { "index.js": BOTH });
  await registry.publish({ name, version: "1.0.2", main: "gone.js", deprecated }, {});
  const run = await pkgtest(folder);
  expect(run.report.packages[0].comparedWith.version).toBe("1.0.1");
  expect(agesOf(run)).toEqual(["breaking-change new"]);
});

test("under --fail-on new, a test of the user's own has shipped only if it fails alike with the last release", async () => {
  const entries = [{ moduleTypes: ["commonjs"], fileTests: { testMatch: "checks/*.cjs", runWith: ["node"] } }];
  const manifest = { name: "sample-pkg", version: "1.0.0", files: ["index.js"] };
  const last = folderWith({ "package.json": manifest, "index.js": "exports.old = 0;" });
  const folder = folderWith({
    "package.json": { ...manifest, version: "1.1.0" },
    "index.js": "exports.old = 0;\nexports.added = () => 1;",
    "checks/loads.cjs": 'require("sample-pkg");',
    "checks/old.cjs": 'require("assert").strictEqual(require("sample-pkg").old, 1);',
    "pkgtest.yaml": { node: [22], packageManagers: ["npm"], entries },
  });
  const flags = ["--compare", last, "--fail-on", "new"];
  const old = await pkgtest(folder, flags);
  expectExit(old, 0);
  expect(agesOf(old)).toEqual(["test-failed shipped"]);
  writeFiles(folder, { "checks/new.cjs": 'require("assert").strictEqual(require("sample-pkg").added(), 2);' });
  const both = await pkgtest(folder, flags);
  expectExit(both, 44);
  expect(agesOf(both)).toEqual(["test-failed new", "test-failed shipped"]);
});
