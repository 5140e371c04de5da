// The version that each release tool will publish. scripts/test-workflows holds these rules against the real tools.
import { describe, expect, test } from "vitest";
import { readEnvironment } from "../../../src/base/environment.js";
import { plannedRelease } from "../../../src/prepare/release/planned.js";
import { findSources } from "../../../src/prepare/sources.js";
import { lastVersionFor } from "../../../src/run/flows/named-release.js";
import { folderWith, writeFiles } from "../../support/cli.js";
import { commit, git } from "../../support/git.js";

const host = { environment: readEnvironment(), signal: new AbortController().signal };
const changeset = (bumps) =>
  `---\n${Object.entries(bumps)
    .map(([name, type]) => `"${name}": ${type}\n`)
    .join("")}---\n`;

/** Each package as "name last -> next". Unless `versions` are given, the registry has just package.json's own. */
async function planned(folder, versions) {
  const sources = await findSources({ cwd: folder, workspaces: [] });
  const rows = sources.map(async (source) => {
    const published = { versions: versions ?? [source.manifest.version], latest: versions?.at(-1) };
    const plan = await plannedRelease(source.manifest, source, published, host);
    const next = plan.next?.version ?? (plan.isPending ? plan.current : "nothing");
    return `${source.manifest.name} ${lastVersionFor(source, plan, published)} -> ${next}`;
  });
  return (await Promise.all(rows)).join(", ");
}

describe("changesets", () => {
  const workspace = (files, b = {}, a = {}) =>
    folderWith({
      "package.json": { private: true, workspaces: ["packages/*"] },
      "packages/a/package.json": { name: "@s/a", version: "1.0.0", ...a },
      "packages/b/package.json": { name: "@s/b", version: "3.0.0", ...b },
      ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`.changeset/${name}`, text])),
    });
  const MINOR = { "one.md": changeset({ "@s/a": "minor" }) };

  test.each([
    ["alone", MINOR, {}, "1.1.0", "nothing"],
    ["in a fixed group", { ...MINOR, "config.json": { fixed: [["@s/*"]] } }, {}, "3.1.0", "3.1.0"],
    ["in a fixed group without b", { ...MINOR, "config.json": { fixed: [["@s/*", "!@s/b"]] } }, {}, "1.1.0", "nothing"],
    ["in a linked group", { ...MINOR, "config.json": { linked: [["@s/a", "@s/b"]] } }, {}, "3.1.0", "nothing"],
    ["that b pins", MINOR, { dependencies: { "@s/a": "workspace:*" } }, "1.1.0", "3.0.1"],
    ["within b's range", MINOR, { dependencies: { "@s/a": "workspace:^" } }, "1.1.0", "nothing"],
    ["that is ignored", { ...MINOR, "config.json": { ignore: ["@s/a"] } }, {}, "nothing", "nothing"],
    ["in pre mode", { ...MINOR, "pre.json": { mode: "pre", tag: "next" } }, {}, "1.1.0-next.0", "nothing"],
    [
      "that a prerelease has used",
      { ...MINOR, "pre.json": { mode: "pre", tag: "next", changesets: ["one"] } },
      {},
      "nothing",
      "nothing",
    ],
    [
      "after a major that pnpm has used",
      {
        ...MINOR,
        "old.md": changeset({ "@s/a": "major" }),
        "ledger.yaml": { "@s/a@1.0.0": { dir: "packages/a", intents: ["old"] } },
      },
      {},
      "1.1.0",
      "nothing",
    ],
  ])("a minor of a, %s", async (_, files, b, nextA, nextB) => {
    expect(await planned(workspace(files, b))).toBe(`@s/a 1.0.0 -> ${nextA}, @s/b 3.0.0 -> ${nextB}`);
  });

  test("the release that ends pre mode is compared with the last one before it", async () => {
    const files = { "pre/one.md": MINOR["one.md"], "pre.json": { mode: "exit", tag: "next" } };
    const folder = workspace(files, { private: true }, { version: "1.1.0-next.2" });
    expect(await planned(folder, ["1.0.0", "1.1.0-next.2"])).toBe("@s/a 1.0.0 -> 1.1.0");
  });

  test("the highest counts, however it was saved", async () => {
    const files = {
      "README.md": "---\n@: [\n---",
      "config.json": '\ufeff{\r\n\t"fixed": []\r\n}',
      "a.md": '\ufeff---\r\n"@s/a": minor\r\n---\r\n\r\nAdd.',
      "b.md": Buffer.from("\ufeff---\n'@s/a': patch\n'./packages/b': major\n---\n", "utf16le"),
      "empty.md": "---\n---\n",
    };
    expect(await planned(workspace(files))).toBe("@s/a 1.0.0 -> 1.1.0, @s/b 3.0.0 -> 4.0.0");
    await expect(planned(workspace({ "a.md": "---\n@s/a: minor\n---\n" }))).rejects.toThrow(/a\.md is not valid YAML/);
  });
});

describe("commits and tags", () => {
  const SEMANTIC = { ".releaserc.json": { branches: ["main"] } };
  const PLEASE = {
    ".release-please-manifest.json": { ".": "2.0.0" },
    "release-please-config.json": { packages: { ".": {} } },
  };
  const PUBLISHED = ["1.0.0", "2.0.0", "3.0.0"];

  test.each([
    ["a placeholder, with no tags", "0.0.0-development", {}, [], "3.0.0 -> nothing"],
    ["a stale version, in a shallow clone", "1.0.0", SEMANTIC, ["fix: a"], "3.0.0 -> nothing"],
    ["a maintenance branch", "1.0.0", SEMANTIC, ["v2.0.0", "fix(a): b", "docs: c"], "2.0.0 -> 2.0.1"],
    ["a breaking footer", "1.0.0", SEMANTIC, ["v3.0.0", "feat: a", "fix: b\n\nBREAKING CHANGE: c"], "3.0.0 -> 4.0.0"],
    ["a mark that the default preset does not read", "1.0.0", SEMANTIC, ["v3.0.0", "feat!: a"], "3.0.0 -> nothing"],
    [
      "another preset and tag format",
      "1.0.0",
      { ".releaserc": "tagFormat: release/${version}\npreset: conventionalcommits\n" },
      ["release/3.0.0", "feat!: a"],
      "3.0.0 -> 4.0.0",
    ],
    [
      "rules of its own",
      "1.0.0",
      { "release.config.js": "export default { releaseRules };" },
      ["v3.0.0", "fix: a"],
      "3.0.0 -> nothing",
    ],
    ["the version that semantic-release has just written", "2.0.1", SEMANTIC, ["v2.0.0", "feat: a"], "2.0.0 -> 2.0.1"],
    ["release-please", "2.0.0", PLEASE, ["lib-v2.0.0", "feat: a"], "2.0.0 -> 2.1.0"],
    ["release-please, told which", "2.0.0", PLEASE, ["v2.0.0", "chore: a\n\nRelease-As: 2.5.0"], "2.0.0 -> 2.5.0"],
    ["a tag that is being published", "1.0.0", {}, ["v3.0.0", "work", "v3.1.0"], "3.0.0 -> 3.1.0"],
    ["tags alone", "1.0.0", {}, ["v2.0.0", "other@3.0.0", "feat: a"], "2.0.0 -> nothing"],
  ])("%s", async (_, version, files, history, expected) => {
    const folder = commit(folderWith({ "package.json": { name: "lib", version }, ...files }));
    for (const step of history) {
      if (/^\S+\d\.\d$/.test(step)) git(folder, "tag", step);
      else commit(writeFiles(folder, { "index.js": step }), step);
    }
    expect(await planned(folder, PUBLISHED)).toBe(`lib ${expected}`);
  });
});
