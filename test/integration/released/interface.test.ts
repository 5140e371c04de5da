// All that a program or a script could use of a release is still there.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { flagsIn } from "../../released/help.mjs";
import { command, expectExit, folderWith, ROOT, writeFiles } from "../../support/cli.js";
import { RELEASES, readReleased, withReleasedPrograms, withReleasedState } from "../../support/released.js";

const LIST = ["list", "--offline"];
const MANIFEST = { name: "sample-pkg", version: "1.0.0" };

test.each([
  ["c887e28", "healthy", ["program", "names", "compatible"]],
  ["b257409", "compared", ["program"]],
])("programs written against the types of %s compile", (release, name, programs) => {
  const folder = withReleasedPrograms(release, name);
  const types = ["--types", "node", "--typeRoots", path.join(ROOT, "node_modules/@types"), "--lib", "es2023"];
  const files = programs.map((program) => `api/${program}.mts`);
  const tsc = [path.join(ROOT, "node_modules/typescript/bin/tsc"), "--noEmit", "--strict", "--module", "nodenext"];
  const { stdout, status } = spawnSync(process.execPath, [...tsc, ...types, ...files], {
    cwd: folder,
    encoding: "utf8",
  });
  expect({ stdout, status }).toEqual({ stdout: "", status: 0 });
});

const COMMANDS = RELEASES.map((release) => readReleased(`${release}/commands.json`));

test.each(Object.keys(Object.assign({}, ...COMMANDS)))("%s has its flags", async (words) => {
  const flags = COMMANDS.flatMap((commands) => commands[words] ?? []);
  const help = await command(folderWith(), [...words.split(" ").slice(1), "--help"]);
  expectExit(help, 0);
  // An unknown command gets the help of the one above it.
  expect(help.stdout).toContain(`Usage: ${words}`);
  expect(flagsIn(help.stdout)).toEqual(expect.arrayContaining(flags));
});

test("the flags that --help leaves out are known, and so is camelCase", async () => {
  const flags = `--no-pkg-manager bun --no-pkg-manager-alias a --no-mod-type esm --no-run-with tsx --no-test-type bin
    --no-yarnv1-cache-clean --on-windows-problems skip --failFast --noPkgManager pnpm`.split(/\s+/);
  // The first unknown flag is the one that is refused.
  const refused = await command(folderWith(), [...flags, "--never-a-flag"]);
  expectExit(refused, 1);
  expect(refused.stderr).toContain("--never-a-flag");
});

test.each(RELEASES)("the config's schema has every key of %s, with each type and value that it took", (release) => {
  const choices = (schema, at) =>
    !schema
      ? []
      : [
          ...[schema.type ?? []].flat().map((type) => `${at}: ${type}`),
          ...(schema.enum ?? []).map((value) => `${at} = ${value}`),
          ...(schema.anyOf ?? []).flatMap((each) => choices(each, at)),
          ...[schema.items ?? []].flat().flatMap((each) => choices(each, `${at}[]`)),
          ...Object.entries({ "*": schema.additionalProperties, ...schema.properties }).flatMap(([key, each]) =>
            choices(each, `${at}.${key}`),
          ),
        ];
  const then = choices(readReleased(`${release}/schema.json`), "");
  const now = new Set(choices(JSON.parse(fs.readFileSync(path.join(ROOT, "dist/schema.json"), "utf8")), ""));
  expect(then).toContain(".sandbox.network.onBlocked: string");
  expect(then.filter((choice) => !now.has(choice))).toEqual([]);
});

test("the package has its released bins and exports", () => {
  const { bin, exports } = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));
  expect(Object.keys(exports)).toEqual(expect.arrayContaining([".", "./schema.json", "./package.json"]));
  const { folder, env } = withReleasedState("c887e28", "kept");
  const statusOf = (name, ...args) =>
    spawnSync(process.execPath, [path.join(ROOT, bin[name]), ...args], { cwd: folder, env }).status;
  expect([statusOf("pkgtest", "--version"), statusOf("pkgtest-clean", "--check")]).toEqual([0, 22]);
});

// The tests of stored files show 0, 22 and 44.
test("a bad config is exit 1", async () => {
  const refused = await command(folderWith({ "package.json": MANIFEST, "pkgtest.yaml": "neverAKey: 1" }), LIST);
  expectExit(refused, 1);
  expect(refused.printed).toContain("neverAKey");
});

test("a removal that fails is exit 33", async () => {
  const { folder, env } = withReleasedState("c887e28", "kept");
  // Permissions would not stop root.
  writeFiles(folder, {
    "busy.cjs": 'require("node:fs/promises").rm = () => Promise.reject(new Error("It is busy."));',
  });
  expectExit(await command(folder, ["clean", "--force"], { ...env, NODE_OPTIONS: "--require ./busy.cjs" }), 33);
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s is exit %i", async (signal, code) => {
  const config = `const alive = setInterval(() => {}, 1000);
await new Promise((resolve) => process.once("${signal}", resolve).kill(process.pid, "${signal}"));
clearInterval(alive);
export default {};`;
  expectExit(await command(folderWith({ "package.json": MANIFEST, "pkgtest.config.mjs": config }), LIST), code);
});
