import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { readEnvironment } from "../../../src/base/environment.js";
import { conclude } from "../../../src/diagnose/conclude.js";
import { mergeFiles } from "../../../src/merge/merge-files.js";
import { folderWith } from "../../support/cli.js";
import { aFullReport, aProject, aReport, aTest, recorder } from "../../support/reports.js";

/** Deals the projects out to three shards, each with a verdict of its own. */
function shardsOf(
  whole = aReport({ projects: ["18", "20", "22"].map((major) => aProject({ node: `${major}.0.0` })) }),
) {
  return [1, 2, 3].map((index) => {
    const shard = { index, count: 3, plan: "abc", projects: whole.projects.length, dropped: 0 };
    return conclude({ ...whole, shard, projects: whole.projects.filter(({ order }) => order % 3 === index - 1) });
  });
}

async function merge(inputs, { patterns = ["*.json"], outputFiles = ["out/junit.xml"] } = {}) {
  const cwd = folderWith(Object.fromEntries(inputs.map((input, index) => [`${index + 1}.json`, input])));
  const [stdout, stderr] = [recorder(), recorder()];
  const options = { reporters: [], outputFiles, stdout, stderr, debug: false, timings: false };
  const report = await mergeFiles(patterns, { ...options, environment: readEnvironment({}, cwd) });
  return { report, stderr: stderr.text, junit: fs.readFileSync(path.join(cwd, "out/junit.xml"), "utf8") };
}

test("shards in any order give the projects, findings and verdict of one run", async () => {
  const whole = conclude(aFullReport());
  const { report } = await merge(shardsOf(whole).reverse());
  expect(report.exitCode).toBe(44);
  expect({ ...report, timings: [], pkgtestVersion: "" }).toEqual({ ...whole, timings: [], pkgtestVersion: "" });
  expect(report.timings.map(({ name }) => name)).toEqual([1, 2, 3].map((index) => `shard ${index}: packing`));
});

test("reports read the same however they were saved, and whatever their size", async () => {
  const [a, b, c] = shardsOf();
  c.projects[0].tests[0].output = "x".repeat(2e6);
  const windows = `\ufeff${JSON.stringify(a, null, 2).replaceAll("\n", "\r\n")}`;
  const { report } = await merge([Buffer.from(windows, "utf16le"), `\ufeff${JSON.stringify(b)}`, c]);
  expect([report.exitCode, report.projects.length]).toEqual([0, 3]);
});

test("one whole report can be given to other reporters", async () => {
  const { report, junit } = await merge([conclude(aFullReport())]);
  expect(report.exitCode).toBe(44);
  expect(junit).toContain("tried to access ms");
});

test("a shard in which nothing passed, or whose project was dropped, does not fail the run", async () => {
  const [a, b, c] = shardsOf();
  const idle = conclude({ ...b, projects: [{ ...b.projects[0], tests: [aTest({ status: "skipped" })] }] });
  expect(idle.exitCode).toBe(1);
  const { report } = await merge([a, idle, { ...c, projects: [], shard: { ...c.shard, dropped: 1 } }]);
  expect(report.exitCode).toBe(0);
});

const error = { message: "no engine", hint: "start one" };
test.each([
  ["is missing", () => [], /Shard 3 of 3 is missing/],
  ["is doubled", (c) => [c, c], /3\.json and 4\.json are both shard 3/],
  ["has another plan", (c) => [{ ...c, shard: { ...c.shard, plan: "other" } }], /different plans/],
  ["has another count", (c) => [{ ...c, shard: { ...c.shard, count: 4 } }], /different plans/],
  ["has another tarball", (c) => [{ ...c, packages: [{ ...c.packages[0], integrity: "x" }] }], /different tarballs/],
  ["holds another's project", (c, a) => [{ ...c, projects: a.projects }], /both hold the project/],
  ["lost a project", (c) => [{ ...c, projects: [] }], /hold 2 projects, and the plan has 3/],
  ["is a whole run", (c) => [{ ...c, shard: undefined }], /3\.json is the report of a whole run/],
  ["was interrupted", (c) => [{ ...c, exitCode: 143 }], /3\.json was interrupted/],
  ["never had a plan", () => [aReport({ projects: [], error })], /did not finish: no engine\n {2}start one/],
  ["had trouble", (c) => [{ ...c, projects: [{ ...c.projects[0], status: "error", error }] }], /1 project in 3\.json/],
  ["stopped early", (c) => [{ ...c, projects: [{ ...c.projects[0], stopped: true }] }], /--fail-fast stopped/],
  ["is newer", (c) => [{ ...c, version: 2 }], /version 2, and this pkgtest reads up to version 1/],
  ["is damaged", (c) => [{ ...c, projects: [{ ...c.projects[0], tests: 5 }] }], /damaged at projects\.0\.tests/],
  ["is cut short", (c) => [JSON.stringify(c).slice(0, 99)], /3\.json is not JSON/],
  ["is empty", () => [""], /3\.json is empty/],
  ["is a plan", () => [{ version: 1, projects: [] }], /3\.json is not a pkgtest report/],
])("when a shard %s, every reporter says so and the exit code is 1", async (_name, spoil, message) => {
  const [a, b, c] = shardsOf();
  const { report, stderr, junit } = await merge([a, b, ...spoil(c, a)]);
  expect([report.ok, report.exitCode]).toEqual([false, 1]);
  expect(stderr).toMatch(message);
  expect(junit).toContain('<error type="pkgtest"');
});

test("a pattern that matches nothing is an error, and an input is never overwritten", async () => {
  expect((await merge([])).stderr).toContain("Cannot read *.json: there is no such file");
  await expect(merge(shardsOf(), { outputFiles: ["2.json"] })).rejects.toThrow(/both a report to merge and an output/);
});
