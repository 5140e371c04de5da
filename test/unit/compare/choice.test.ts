import { expect, test } from "vitest";
import { narrowedRanges } from "../../../src/checks/breaking-change/ranges.js";
import { bumpOf } from "../../../src/prepare/release/bump.js";
import { hasSameOwner, lastVersionOf } from "../../../src/prepare/release/last-release.js";

const PUBLISHED = ["1.0.0", "1.2.0", "2.0.0-beta.1", "2.0.0", "not a version"];

test.each([
  ["1.2.1", false, "1.2.0"],
  ["1.2.0", false, "1.2.0"],
  ["1.2.0", true, "1.0.0"],
  ["2.0.0", true, "1.2.0"],
  ["2.0.0-beta.2", false, "2.0.0-beta.1"],
  ["0.9.0", false, undefined],
])("%s (itself published: %s) is compared with %s", (version, isPublished, last) => {
  expect(lastVersionOf(version, PUBLISHED, isPublished)).toBe(last);
});

test.each([
  "owner/repo",
  "github:owner/repo",
  "git@github.com:Owner/repo.git",
  "git+ssh://git@github.com/owner/repo.git#main",
  "https://www.github.com/owner/repo/tree/main/packages/a",
  { type: "git", url: "git://github.com/owner/repo/" },
])("%j is the same repository, however it is written", (repository) => {
  const published = { name: "a", repository: "https://github.com/owner/repo" };
  expect(hasSameOwner({ name: "a", repository }, published)).toBe(true);
  expect(hasSameOwner({ name: "a", repository }, { name: "a", repository: "owner/other" })).toBe(false);
});

test("without two repositories, the scope or the author decides", () => {
  expect(hasSameOwner({ name: "@own/a" }, { name: "@own/a" })).toBe(true);
  expect(hasSameOwner({ name: "a", author: "Team <a@a.test>" }, { name: "a", author: { name: "team" } })).toBe(true);
  expect(hasSameOwner({ name: "a", author: "Team" }, { name: "a", author: "Others" })).toBe(false);
  expect(hasSameOwner({ name: "a" }, { name: "a" })).toBe(false);
});

test.each([
  ["1.0.0", "1.0.1", "major", "patch"],
  ["1.0.5", "1.1.0", undefined, "minor"],
  ["1.4.0", "2.0.0-rc.1", undefined, "major"],
  ["0.3.1", "0.3.2", undefined, "patch"],
  ["0.3.1", "0.4.0", undefined, "major"],
  ["0.0.1", "0.0.2", undefined, "major"],
  ["2.0.0-beta.1", "2.0.0-beta.2", undefined, "major"],
  ["1.0.0", "1.0.0", undefined, "unknown"],
  ["1.0.0", "1.0.0", "minor", "minor"],
  ["0.3.0", "0.3.0", "minor", "major"],
])("from %s to %s, with %s planned, is a %s", (last, ours, planned, bump) => {
  expect(bumpOf(last, ours, planned)).toBe(bump);
});

const dropped = (before, after) =>
  narrowedRanges({ manifest: after }, { manifest: before })
    .map((change) => change.dropped.line)
    .join();

test.each([
  [">=18", ">=20", "18"],
  [">=18", ">=18.17", ""],
  [">=20", "^20 || >=22", ""],
  [undefined, ">=24", ""],
  [">=18", undefined, ""],
  [">=0.10", ">=0.12", ""],
])("engines.node from %s to %s drops %j", (before, after, line) => {
  expect(dropped({ engines: { node: before } }, { engines: { node: after } })).toBe(line);
});

test.each([
  ["^16 || ^17 || ^18", "^17 || ^18", "16"],
  [">=16", "^16 || ^17 || ^18", ""],
  ["^18.0.0", "^18.2.0", ""],
  ["^0.3.0", "^0.4.0", "0.3"],
  ["workspace:^", "^2", ""],
])("a peer from %s to %s drops %j", (before, after, line) => {
  expect(dropped({ peerDependencies: { a: before } }, { peerDependencies: { a: after } })).toBe(line);
});
