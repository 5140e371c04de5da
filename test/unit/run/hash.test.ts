import { expect, test } from "vitest";
import { isSealed } from "../../../src/run/trial/cache.js";
import { hashOf } from "../../../src/run/trial/hash.js";
import { projectOf, releaseOf, trialOf } from "../../support/trials.js";

function changed(change = () => {}) {
  const trial = trialOf(projectOf("npm"), releaseOf("1.0.0"));
  change(trial);
  return trial;
}

/** The path of every plain value in it. */
const leavesOf = (value, at = []) =>
  typeof value === "object" && value !== null
    ? Object.entries(value).flatMap(([key, each]) => leavesOf(each, [...at, key]))
    : [at];

test("every value of a trial is in its hash, with no list of them to keep", () => {
  const { label: _label, release: _release, ...rest } = changed();
  const hashes = leavesOf(rest).map((keys) =>
    hashOf(
      changed((trial) => {
        keys.slice(0, -1).reduce((holder, key) => holder[key], trial)[keys.at(-1)] = "another value";
      }),
    ),
  );
  expect(hashes.length).toBeGreaterThan(30);
  expect(new Set([hashOf(changed()), ...hashes]).size).toBe(hashes.length + 1);
});

test("the bytes of a release, its siblings and the files count, and a trial's name and the host's paths do not", () => {
  const isSame = (change) => hashOf(changed(change)) === hashOf(changed());
  expect(isSame(({ label }) => Object.assign(label, { id: "last-release-npm" }))).toBe(true);
  expect(isSame(({ release }) => Object.assign(release, { path: "/elsewhere.tgz" }))).toBe(true);
  expect(isSame(({ release }) => Object.assign(release, { integrity: "sha512-other" }))).toBe(false);
  expect(isSame(({ release }) => release.siblings.push(releaseOf("2.0.0")))).toBe(false);
  const withBytes = (text) => hashOf(changed(({ source }) => source.files.push({ contents: Buffer.from(text) })));
  expect(withBytes("a")).not.toBe(withBytes("b"));
});

test("what is not plain data is refused, since its hash would say nothing of it", () => {
  for (const value of [() => {}, new Map(), new Set()])
    expect(() => hashOf(changed(({ source }) => source.files.push(value)))).toThrow("plain data");
});

test("a trial that anything but the registry can reach is never kept", () => {
  const opened = [
    ({ environment }) => environment.sandbox.secrets.push("token"),
    ({ environment }) => environment.sandbox.passFiles.push("file"),
    ({ environment }) => environment.sandbox.ports.push(80),
    ({ environment }) => environment.sandbox.network.allow.push("a.test"),
    ({ environment }) => environment.sandbox.network.installAllow.push("a.test"),
    ({ source }) => Object.assign(source, { kind: "repository" }),
    ({ source }) => Object.assign(source, { overridden: "sample-pkg" }),
    ({ source }) => Object.assign(source, { archive: "kept.tar" }),
  ];
  expect(isSealed(changed())).toBe(true);
  expect(opened.filter((change) => isSealed(changed(change)))).toEqual([]);
});
