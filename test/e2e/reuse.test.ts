// A result is reused only when nothing that could change it has changed.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { expectExit, folderWith, pkgtest, start, writeFiles } from "../support/cli.js";
import { fakeRegistry } from "../support/fake-registry.js";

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

  // A project that runs in any case has metadata that is just as fresh.
  await registry.publish({ name: "@sample/deep", version: "1.0.2" }, { "index.js": "" });
  expect(await outcome(folder, {}, ["--trust", "--no-reuse"])).toBe("0 fresh");
});

test("a lockfile that was deleted is written again, also by a project that is reused", async () => {
  const files = { "package.json": manifest({ dependencies: { ms: "2.1.3" } }), "index.js": unseen() };
  const folder = folderWith({ ...files, "pkgtest.yaml": config({ locks: true }) });
  const lockfiles = path.join(folder, "lockfiles");
  const written = () => fs.readdirSync(lockfiles, { recursive: true }).sort();
  expect(await outcome(folder)).toBe("0 fresh");
  const first = written();
  expect(first.join()).toContain("bun.lock");
  fs.rmSync(lockfiles, { recursive: true });
  expect(await outcome(folder)).toBe("0 reused");
  expect(written()).toEqual(first);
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
