// Runs the built CLI as a user would, in a temporary folder.
import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = path.join(ROOT, "dist/pkgtest.js");
export const ALL_MANAGERS = ["npm", "pnpm", "yarn-v1", "yarn-berry", "bun"];

/** Objects are written as JSON, which is also YAML. A file that starts with `#!` is executable. */
export function writeFiles(folder, files) {
  for (const [name, value] of Object.entries(files)) {
    const file = path.join(folder, name);
    const contents = typeof value === "string" || Buffer.isBuffer(value) ? value : JSON.stringify(value, null, 2);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, contents, { mode: String(contents).startsWith("#!") ? 0o755 : 0o644 });
  }
  return folder;
}

/** A folder with these files, removed when the test ends. */
export function folderWith(files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "pkgtest-test-")));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  return writeFiles(folder, files);
}

/** The path of pkgtest's own tarball. It is packed from a copy without scripts, since `prepare` would rebuild dist/. */
export function ownTarball() {
  const manifest = { ...JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8")), scripts: undefined };
  const copy = folderWith({ "package.json": manifest });
  for (const name of manifest.files) fs.cpSync(path.join(ROOT, name), path.join(copy, name), { recursive: true });
  return path.join(copy, execFileSync("npm", ["pack", "--silent"], { cwd: copy, encoding: "utf8" }).trim());
}

/** Starts the CLI. `done` resolves when it has ended, and `printed()` is its output so far. */
export function start(folder, args = [], env = {}) {
  const child = spawn(process.execPath, [CLI, ...args], {
    cwd: folder,
    env: { ...process.env, CI: undefined, GITHUB_ACTIONS: undefined, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const seen = { stdout: "", stderr: "", printed: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      seen[stream] += text;
      seen.printed += text;
    });
  }
  onTestFinished(() => void child.kill());
  const done = new Promise((resolve) => child.on("close", (code, signal) => resolve({ code, signal, ...seen })));
  return { child, done, printed: () => seen.printed };
}

/** Any command of the CLI: its exit code and what it printed. */
export function command(folder, args = [], env = {}) {
  return start(folder, args, env).done;
}

/** A test run: the same, with the JSON report and all its tests in one list. */
export async function pkgtest(folder, args = [], env = {}) {
  const file = path.join(folderWith(), "report.json");
  const result = await command(folder, [...args, "--reporter", "json", "--output-file", file], env);
  const report = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, "utf8")) : { projects: [], findings: [] };
  const tests = report.projects.flatMap((project) => project.tests);
  return { ...result, report, projects: report.projects, findings: report.findings, tests };
}

/** A healthy package with one project (Node 22, npm, CommonJS) that runs `checks/*.cjs`. */
export function samplePackage({ manifest = {}, config = {}, entry = {} } = {}) {
  const fileTests = { testMatch: "checks/*.cjs", runWith: ["node"] };
  return {
    "package.json": { name: "sample-pkg", version: "1.0.0", main: "index.js", engines: { node: ">=18" }, ...manifest },
    "index.js": "exports.answer = 42;\n",
    "checks/a.cjs": 'require("node:assert").strictEqual(require("sample-pkg").answer, 42);\n',
    "pkgtest.yaml": {
      node: [22],
      packageManagers: ["npm"],
      entries: [{ moduleTypes: ["commonjs"], timeout: 60_000, fileTests, ...entry }],
      ...config,
    },
  };
}

export const inSuite = (run, suite) => run.tests.filter((test) => test.suite === suite);

/** Asserts the exit code, and shows what was printed where it is another. */
export function expectExit(run, code) {
  expect(run.code, run.printed.slice(-6000)).toBe(code);
}
