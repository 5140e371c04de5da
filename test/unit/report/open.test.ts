import fs from "node:fs";
import path from "node:path";
import { Writable } from "node:stream";
import { expect, test } from "vitest";
import { chooseDestinations } from "../../../src/report/destinations.js";
import { folderWith } from "../../support/cli.js";
import { aFullReport, aHostileReport, aReport, printed, reportersOn } from "../../support/reports.js";

test.each([
  [
    ["json", "junit=j.xml", "html"],
    ["a", "b"],
    ["json /w/a", "junit /w/j.xml", "html /w/b"],
  ],
  [[], ["r.JSON", "r.xml", "r.html"], ["json /w/r.JSON", "junit /w/r.xml", "html /w/r.html"]],
  [["terminal", "github", "JUnit"], ["out"], ["terminal", "github", "junit /w/out"]],
  [["json,html", "json"], [], ["json -", "html"]],
  [["json=a=b,c.json", "html=/dev/stdout"], [], ["json /w/a=b,c.json", "html -"]],
])("reporters %j with the files %j", (reporters, files, expected) => {
  const chosen = chooseDestinations(reporters, files, "/w");
  expect(chosen.map(({ name, file }) => (file ? `${name} ${file}` : name))).toEqual(expected);
});

test.each([
  [{ reporters: ["xml"] }, /no reporter named "xml"/],
  [{ outputFiles: ["report"] }, /its extension names none/],
  [{ reporters: ["json", "junit"] }, /both go to standard output/],
  [{ reporters: ["json=a", "html=./a"] }, /both go to .*a$/],
  [{ reporters: ["json="] }, /path is empty/],
  [{ reporters: ["json=folder"] }, /it is a folder/],
  [{ reporters: ["json=folder/file/r.json"] }, /Cannot write a report to .*r\.json/],
])("%j is refused before the run", async (options, message) => {
  const opening = reportersOn({ cwd: folderWith({ "folder/file": "" }), ...options });
  await expect(opening).rejects.toMatchObject({ name: "PkgtestError", message: expect.stringMatching(message) });
});

test.runIf(process.platform === "linux")(
  "a folder that can never be made is refused, and not tried for ever",
  async () => {
    const opening = reportersOn({ cwd: folderWith(), outputFiles: ["/proc/no/such/r.json"] });
    await expect(opening).rejects.toThrow("Cannot write a report to");
  },
);

test("several reports are written beside the terminal's, which names them", async () => {
  const cwd = folderWith();
  const report = aFullReport();
  const { stdout } = await printed(report, { cwd, reporters: ["json=out/r.json", "html", "terminal=out/r.txt"] });
  const read = (file) => fs.readFileSync(path.join(cwd, file), "utf8");
  expect(JSON.parse(read("out/r.json"))).toEqual(report);
  expect(read("out/r.txt")).toContain("undeclared dependency");
  expect(read(".pkgtest/report.html")).toMatch(/^<!doctype html>/);
  expect(read(".pkgtest/.gitignore")).toBe("*\n");
  expect(fs.readdirSync(path.join(cwd, "out"))).toEqual(["r.json", "r.txt"]);
  expect(stdout).toMatch(/undeclared dependency.*html +\.pkgtest\/report\.html/s);
});

test("JSON without a file has standard output to itself, whole and inert", async () => {
  const report = aHostileReport();
  const { stdout, stderr } = await printed(report, { reporters: ["json"], variables: { GITHUB_ACTIONS: "true" } });
  expect(JSON.parse(stdout)).toEqual(report);
  expect(stdout).not.toMatch(/[^\P{Cc}\n]|\u202e|##\[|^\s*::/mu);
  expect(stderr).toContain("Incomplete");
});

test("a link in a report's place is replaced, and its target is left alone", async () => {
  const cwd = folderWith({ precious: "kept" });
  fs.symlinkSync("precious", path.join(cwd, "r.json"));
  await printed(aReport(), { cwd, outputFiles: ["r.json"] });
  expect(fs.readFileSync(path.join(cwd, "precious"), "utf8")).toBe("kept");
  expect(fs.lstatSync(path.join(cwd, "r.json")).isFile()).toBe(true);
});

test("a report that can no longer be written loses none of the others", async () => {
  const cwd = folderWith();
  const { reporter, stdout } = await reportersOn({ cwd, outputFiles: ["a.json", "b.xml"] });
  fs.mkdirSync(path.join(cwd, "a.json"));
  await expect(reporter.finish(aReport())).rejects.toThrow(/Cannot write a report to .*a\.json/);
  expect(fs.readdirSync(cwd)).toEqual(["a.json", "b.xml"]);
  expect(stdout.text).toContain("b.xml");
  expect(stdout.text).not.toContain("a.json");
});

const failingWith = (code) =>
  new Writable({ write: (_chunk, _encoding, done) => done(Object.assign(new Error(`write ${code}`), { code })) });

test("output that is lost to a full disk is an error, and the files are still written", async () => {
  const cwd = folderWith();
  const { reporter } = await reportersOn({ cwd, stdout: failingWith("ENOSPC"), outputFiles: ["r.json"] });
  await expect(reporter.finish(aReport())).rejects.toThrow("Cannot write the output: write ENOSPC");
  expect(fs.readdirSync(cwd)).toEqual(["r.json"]);
});

test("the commands of Azure Pipelines and TeamCity stay text in the terminal", async () => {
  let text = "";
  const write = (chunk, _encoding, done) => {
    text += chunk;
    done();
  };
  const { reporter } = await reportersOn({ cwd: folderWith(), stdout: new Writable({ write }) });
  reporter.onEvent({ type: "notice", message: "##vso[task.complete] ##VSO[task.debug] ##teamcity[buildStop]" });
  await reporter.finish(aReport());
  expect(text).toContain("task.complete");
  expect(text).not.toMatch(/##\w+\[/);
});

test("a closed pipe stops neither the run nor the files", async () => {
  const cwd = folderWith();
  const stdout = failingWith("EPIPE");
  const { reporter } = await reportersOn({ cwd, stdout, outputFiles: ["r.json"] });
  reporter.onEvent({ type: "notice", message: "hello" });
  await reporter.finish(aReport());
  expect(fs.readdirSync(cwd)).toEqual(["r.json"]);
});
