import { expect, test } from "vitest";
import { lockedIn } from "../../../src/locks/locked-versions.js";
import { gainedSince } from "../../../src/run/review/lockfile-changes.js";

const URL_OF = (name, version) => `https://registry.test/${name}/-/${name.split("/").pop()}-${version}.tgz`;
const GIT = "git+https://code.test/tool.git#0123";

/** Each has a scoped package, an alias of `real`, one from git, and a folder of the repository's own. */
const LOCKFILES = {
  "npm 7 and later": [
    "package-lock.json",
    JSON.stringify({
      lockfileVersion: 3,
      packages: {
        "": { name: "app" },
        "packages/own": { version: "1.0.0" },
        "node_modules/own": { link: true, resolved: "packages/own" },
        "node_modules/@a/b": { version: "1.2.3", resolved: URL_OF("@a/b", "1.2.3"), integrity: "sha512-b" },
        "node_modules/@a/b/node_modules/bundled": { version: "1.0.0", inBundle: true },
        "node_modules/@a/b/node_modules/alias": { name: "real", version: "2.0.0-rc.1" },
        "node_modules/tool": { version: "3.0.0", resolved: GIT },
      },
    }),
  ],
  "npm 6": [
    "npm-shrinkwrap.json",
    JSON.stringify({
      lockfileVersion: 1,
      dependencies: {
        own: { version: "file:packages/own" },
        "@a/b": {
          version: "1.2.3",
          integrity: "sha512-b",
          dependencies: { alias: { version: "npm:real@2.0.0-rc.1" } },
        },
        tool: { version: GIT },
      },
    }),
  ],
  "pnpm 7": [
    "pnpm-lock.yaml",
    `lockfileVersion: 5.4
packages:
  /@a/b/1.2.3_react@18.0.0:
    resolution: {integrity: sha512-b}
  /real/2.0.0-rc.1: {resolution: {integrity: sha512-r}}
  code.test/tool/0123:
    resolution: {commit: "0123", repo: "https://code.test/tool.git", type: git}
    name: tool
    version: 3.0.0
`,
  ],
  "pnpm 9 and later": [
    "pnpm-lock.yaml",
    `---
lockfileVersion: '9.0'
---
lockfileVersion: '9.0'
packages:
  '@a/b@1.2.3':
    resolution: {integrity: sha512-b}
  own@file:packages/own:
    resolution: {directory: packages/own, type: directory}
  real@2.0.0-rc.1(react@18.0.0): {resolution: {integrity: sha512-r}}
  tool@${GIT}:
    resolution: {commit: "0123", repo: "https://code.test/tool.git", type: git}
    version: 3.0.0
`,
  ],
  "Yarn 1": [
    "yarn.lock",
    `# yarn lockfile v1


"@a/b@^1.0.0", "@a/b@^1.2.0":
  version "1.2.3"
  resolved "${URL_OF("@a/b", "1.2.3")}#0a"
  integrity sha512-b
  dependencies:
    version "^1.0.0"

"alias@npm:real@next":
  version "2.0.0-rc.1"
  resolved "${URL_OF("real", "2.0.0-rc.1")}"

"own@file:packages/own":
  version "1.0.0"

"tool@${GIT}":
  version "3.0.0"
  resolved "${GIT}"
`.replaceAll("\n", "\r\n"),
  ],
  "Yarn Berry": [
    "yarn.lock",
    `__metadata:
  version: 8

"@a/b@npm:^1.0.0":
  version: 1.2.3
  resolution: "@a/b@npm:1.2.3"

"@a/b@patch:@a/b@npm%3A^1.0.0#builtin":
  version: 1.2.3
  resolution: "@a/b@patch:@a/b@npm%3A1.2.3#builtin"

"alias@npm:real@next":
  version: 2.0.0-rc.1
  resolution: "real@npm:2.0.0-rc.1"

"own@workspace:packages/own":
  version: 0.0.0-use.local
  resolution: "own@workspace:packages/own"

"tool@${GIT}":
  version: 3.0.0
  resolution: "tool@${GIT}"
`,
  ],
  Bun: [
    "bun.lock",
    `{
  "lockfileVersion": 1,
  "packages": {
    "@a/b": ["@a/b@1.2.3", "", { "dependencies": { "alias": "npm:real@next" } }, "sha512-b"],

    "alias": ["real@2.0.0-rc.1", "${URL_OF("real", "2.0.0-rc.1")}", {}, "sha512-r"],
    "own": ["own@workspace:packages/own"],
    "tool": ["tool@${GIT}", {}, "0123"],
  }
}
`,
  ],
};

test.each(Object.entries(LOCKFILES))("the versions in a lockfile of %s", (manager, [file, text]) => {
  const found = lockedIn(file, text);
  expect(found.map(({ name, version, elsewhere }) => `${name} ${elsewhere ?? version}`)).toEqual([
    "@a/b 1.2.3",
    "real 2.0.0-rc.1",
    `tool ${GIT}`,
  ]);
  expect(found[0].integrity).toBe(manager === "Yarn Berry" ? undefined : "sha512-b");
});

test.each([
  ["package-lock.json", "{}"],
  ["package-lock.json", "{"],
  ["pnpm-lock.yaml", ""],
  ["pnpm-lock.yaml", "lockfileVersion: '9.0'\n<<<<<<< HEAD\n"],
  ["yarn.lock", "a sentence"],
  ["bun.lock", "[1"],
])("%s with %j is refused, and not taken for an empty one", (file, text) => {
  expect(() => lockedIn(file, text)).toThrow();
});

test.each([
  ["a patch", ["1.0.0"], ["1.0.1"], ["1.0.0 1.0.1"]],
  ["one of two lines", ["1.0.0", "2.0.0"], ["1.0.1", "2.0.0"], ["1.0.0 1.0.1"]],
  ["both lines", ["1.0.0", "2.0.0"], ["1.0.1", "2.1.0"], ["1.0.0 1.0.1", "2.0.0 2.1.0"]],
  ["a second line", ["1.0.0"], ["1.0.0", "2.0.0"], ["1.0.0 2.0.0"]],
  ["a downgrade", ["2.0.0"], ["1.0.0"], ["2.0.0 1.0.0"]],
  ["a new package", [], ["1.0.0"], ["undefined 1.0.0"]],
  ["a removal", ["1.0.0"], [], []],
  ["other bytes", ["1.0.0 sha512-a"], ["1.0.0 sha512-b"], ["1.0.0 1.0.0"]],
  ["another address with no hash", ["1.0.0 sha512-a"], ["1.0.0  https://other.test/a.tgz"], ["1.0.0 1.0.0"]],
  ["another address with the same hash", ["1.0.0 sha512-a"], ["1.0.0 sha512-a https://other.test/a.tgz"], []],
])("what is reviewed for %s", (_, before, now, expected) => {
  const lock = (lines) =>
    lines
      .map((line) => line.split(" "))
      .map(([version, integrity, url]) => ({ name: "a", version, integrity: integrity || undefined, url }));
  expect(gainedSince(lock(before), lock(now)).map((each) => `${each.before?.version} ${each.now.version}`)).toEqual(
    expected,
  );
});
