// A result is reused only when nothing that could change it has changed.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { expectExit, folderWith, pkgtest, start, writeFiles } from "../support/cli.js";
import { fakeRegistry } from "../support/fake-registry.js";
import { slowTest } from "../support/slow.js";

const ON = { PKGTEST_REUSE: "true" };
const unseen = (code = "") => `// ${randomUUID()}\n${code}`;
const config = (more) => ({ node: [22], packageManagers: ["bun"], ...more });
const manifest = (fields) => ({ name: "sample-pkg", version: "1.0.0", files: ["index.js"], ...fields });

async function outcome(folder, files = {}, args = []) {
  const run = await pkgtest(writeFiles(folder, files), args, ON);
  expect(run.projects.length, run.printed).toBeGreaterThan(0);
  return `${run.code} ${run.projects.every(({ reused }) => reused) ? "reused" : "fresh"}`;
}

test("the tarball, a test file, a variable and --no-reuse each make a project run, and a failure always does", async () => {
  const entries = [{ moduleTypes: ["commonjs"], fileTests: { testMatch: "checks/*.cjs" } }];
  const withWord = (WORD) => ({ "pkgtest.yaml": config({ entries, sandbox: { env: { WORD } } }) });
  const check = 'require("assert").strictEqual(process.env.WORD, "one");\n';
  const folder = folderWith({
    "package.json": manifest(),
    "index.js": unseen(),
    "checks/a.cjs": check,
    ...withWord("one"),
  });
  expect(await outcome(folder)).toBe("0 fresh");
  expect(await outcome(folder)).toBe("0 reused");
  expect(await outcome(folder, {}, ["--no-reuse"])).toBe("0 fresh");
  expect(await outcome(folder, withWord("two"))).toBe("44 fresh");
  expect(await outcome(folder)).toBe("44 fresh");
  expect(await outcome(folder, { ...withWord("one"), "checks/a.cjs": `${check}process.exit(1);` })).toBe("44 fresh");
  expect(await outcome(folder, { "checks/a.cjs": check, "index.js": unseen() })).toBe("0 fresh");

  // The same files in another folder, as in the next CI job.
  const moved = folderWith();
  fs.cpSync(folder, moved, { recursive: true });
  expect(await outcome(moved)).toBe("0 reused");
});

test("a new release deep in the tree makes a project run", async () => {
  const registry = await fakeRegistry({ etags: true });
  await registry.publish({ name: "@sample/deep", version: "1.0.0" }, { "index.js": "" });
  await registry.publish(
    { name: "@sample/direct", version: "1.0.0", dependencies: { "@sample/deep": "^1" } },
    { "index.js": 'require("@sample/deep");' },
  );
  const folder = folderWith({
    "package.json": manifest({ dependencies: { "@sample/direct": "1.0.0" } }),
    "index.js": unseen('require("@sample/direct");'),
    "pkgtest.yaml": config(),
    ".npmrc": `@sample:registry=${registry.url}\n`,
  });
  expect([await outcome(folder, {}, ["--trust"]), await outcome(folder, {}, ["--trust"])]).toEqual([
    "0 fresh",
    "0 reused",
  ]);
  await registry.publish({ name: "@sample/deep", version: "1.0.1" }, { "index.js": 'require("./gone.js");' });
  expect(await outcome(folder, {}, ["--trust"])).toBe("44 fresh");
});

const typed = (fields) => ({
  "package.json": manifest({ files: ["*.js", "*.ts"], ...fields }),
  "pkgtest.yaml": config({ checks: { typescript: ["7"], suites: ["exports", "types"] } }),
  "index.js": unseen("exports.answer = 42;\n"),
  "index.d.ts": unseen("export declare const answer: number;\n"),
});

async function typesOutcome(folder, files = {}, args = []) {
  const run = await pkgtest(writeFiles(folder, files), args, ON);
  const compiled = run.tests.filter(({ name }) => /^types of .* (under|with) /.test(name));
  expect(compiled.length, run.printed).toBeGreaterThan(0);
  const how = new Set(compiled.map(({ reused }) => (reused ? "reused" : "fresh")));
  expect(run.printed.includes(`${compiled.length} tests reused`)).toBe(how.has("reused"));
  return [run.code, ...how, ...run.report.findings.map(({ kind }) => kind)].join(" ");
}

test("types are not compiled again after a change to the code alone, and are still held against that code", async () => {
  const folder = folderWith(typed());
  expect(await typesOutcome(folder)).toBe("0 fresh");
  expect(await typesOutcome(folder, { "index.js": unseen("exports.other = 42;") })).toBe("0 reused types-differ");
  const broken = { "index.d.ts": 'export { answer } from "./gone.js";' };
  expect(await typesOutcome(folder, broken)).toBe("44 fresh broken-types");
  expect(await typesOutcome(folder, { "index.js": unseen() })).toBe("44 fresh broken-types");
});

slowTest("a new file, --no-reuse and an install script each have the types compiled again", async () => {
  const folder = folderWith(typed());
  expect(await typesOutcome(folder)).toBe("0 fresh");
  expect(await typesOutcome(folder, { "more.js": "" })).toBe("0 fresh");
  expect(await typesOutcome(folder, {}, ["--no-reuse"])).toBe("0 fresh");

  const makes = (text) => ({ "make.js": `require("fs").writeFileSync("index.d.ts", ${JSON.stringify(text)});` });
  const scripted = folderWith(typed({ scripts: { postinstall: "node make.js" } }));
  const one = ["--project", "node22-bun"];
  expect(await typesOutcome(scripted, makes("export declare const answer: number;"), one)).toMatch(/^0 fresh/);
  expect(await typesOutcome(scripted, makes("export declare const answer: Gone;"), one)).toMatch(/^44 fresh/);
});

test("code that rewrites its declarations as it loads has no hand in the types' results", async () => {
  const mends = 'require("fs").writeFileSync(__dirname + "/index.d.ts", "export {};");\nexports.answer = 42;';
  const folder = folderWith({ ...typed(), "index.js": mends, "index.d.ts": 'export { answer } from "./gone.js";' });
  expect(await typesOutcome(folder)).toBe("44 fresh broken-types");
});

test("a project that could reach the network is never reused", async () => {
  const sandbox = { network: { allow: ["api.example.test"] } };
  const folder = folderWith({ "package.json": manifest(), "index.js": unseen(), "pkgtest.yaml": config({ sandbox }) });
  expect([await outcome(folder, {}, ["--trust"]), await outcome(folder, {}, ["--trust"])]).toEqual([
    "0 fresh",
    "0 fresh",
  ]);
});

test("--watch runs again when a packed file changes", async () => {
  const folder = folderWith({
    "package.json": manifest(),
    "index.js": 'require("./gone.js");',
    "pkgtest.yaml": config(),
  });
  const { child, done, printed } = start(folder, ["--watch"], ON);
  const waiting = (times) =>
    vi.waitFor(() => expect(printed().split("Waiting for a change").length - 1, printed()).toBe(times), 120_000);
  await waiting(1);
  expect(printed()).toContain("Failed");
  fs.writeFileSync(path.join(folder, "index.js"), unseen());
  await waiting(2);
  child.kill("SIGINT");
  expectExit(await done, 130);
  expect(printed()).toMatch(/index\.js has changed[\s\S]*Passed/);
});
