// The survey's own logic, around a stand-in for pkgtest that gives the verdicts that a test asks for.
import fs from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { readExpectations } from "../../scripts/survey-tools/expectations.mjs";
import { choosePackages } from "../../scripts/survey-tools/packages.mjs";
import { folderWith, ROOT, writeFiles } from "../support/cli.js";

const TOOLS = path.join(ROOT, "scripts/survey-tools");
const STAND_IN = `const fs = require("node:fs");
const name = process.argv[3].split("@")[0];
const { exitCode = 0, findings = [], hangs } = require("../verdicts.json")[name] ?? {};
fs.appendFileSync(__dirname + "/../calls.txt", name + " " + process.argv.at(-1) + "\\n");
fs.writeFileSync("report.json", JSON.stringify({ exitCode, findings, projects: [] }));
process.exitCode = exitCode;
if (hangs) setTimeout(() => {}, 50000);`;
const BROKEN = { exitCode: 44, findings: [{ severity: "error", kind: "missing-file", message: "a.js is absent" }] };

function surveyOf(verdicts) {
  const cwd = folderWith({ "dist/pkgtest.cjs": STAND_IN, "verdicts.json": verdicts, "calls.txt": "" });
  const survey = (name, ...args) => {
    const build = name === "run" ? ["--pkgtest", "dist/pkgtest.cjs"] : [];
    const files = ["--out", "out", "--expectations", "expected.yaml", ...build];
    return execa(process.execPath, [`${TOOLS}/main.mjs`, name, ...files, ...args], { cwd, reject: false });
  };
  const calls = () => fs.readFileSync(path.join(cwd, "calls.txt"), "utf8").trim().split("\n").sort();
  return { survey, calls, write: (files) => writeFiles(cwd, files) };
}

test("at least 200 packages are listed, at fixed versions, and each has a committed expectation", () => {
  const specs = choosePackages();
  expect(new Set(specs).size).toBe(specs.length);
  expect(specs.length).toBeGreaterThanOrEqual(200);
  expect(specs.filter((spec) => !/.@\d+\.\d+\.\d+$/.test(spec))).toEqual([]);
  const expected = Object.keys(readExpectations(`${TOOLS}/expected-npm.yaml`));
  expect(expected.toSorted()).toEqual(specs.toSorted());
});

test("it resumes, expects no error that is unconfirmed, and reruns only what differs", async () => {
  const { survey, calls, write } = surveyOf({ debug: BROKEN });
  const first = await survey("run", "ms", "debug");
  expect(first).toMatchObject({ exitCode: 1, stdout: expect.stringMatching(/^ms@\S+ no expectation yet/m) });
  expect((await survey("findings")).stdout).toMatch(/^debug@\S+ error missing-file: a.js is absent$/);
  expect(await survey("update")).toMatchObject({ exitCode: 1, stdout: expect.stringMatching(/debug@\S+ was not/) });
  expect((await survey("update", "debug", "--confirmed", "missing-file=tar -t lists no a.js")).exitCode).toBe(0);
  expect((await survey("run", "ms", "debug")).exitCode).toBe(0);
  expect(calls()).toEqual(["debug npm", "ms npm"]);

  write({ "verdicts.json": { ms: { findings: [{ severity: "warning", kind: "needs-browser" }] } } });
  const changed = await survey("run", "ms", "--rerun", "all");
  expect(changed).toMatchObject({ exitCode: 1, stdout: expect.stringContaining("differs: exit 0; warnings: needs-") });
  write({ "verdicts.json": {} });
  const again = await survey("run", "ms", "debug", "--rerun", "differing", "--", "--debug");
  expect(again).toMatchObject({ exitCode: 0, stdout: expect.stringContaining("other arguments: 1.") });
  expect(calls()).toEqual(["debug npm", "ms --debug", "ms npm", "ms npm"]);

  write({ "expected.yaml": { "ms@2.1.3": { exitCode: 44, errors: { "missing-file": " " } } } });
  expect(await survey("run", "ms")).toMatchObject({ exitCode: 1, stderr: expect.stringContaining("plain tools") });
});

test("the time limit and exit 1 are no verdict, and never become an expectation", async () => {
  const { survey } = surveyOf({ ms: { hangs: true }, debug: { exitCode: 1 } });
  expect((await survey("run", "ms", "--time-limit", "1")).stdout).toContain("no verdict: it reached the time limit");
  expect((await survey("run", "debug")).stdout).toContain("no verdict: pkgtest ended with exit code 1");
  const updated = await survey("update");
  expect([updated.exitCode, updated.stdout.match(/was not updated/g).length]).toEqual([1, 2]);
});
