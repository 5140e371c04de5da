import { expect, test } from "vitest";
import { command, expectExit, folderWith, samplePackage } from "../support/cli.js";

const NOBODY = "http://127.0.0.1:9/";
const withConfig = (config, entry) => samplePackage({ config, entry });

test.each([
  ["no package.json", {}, [], /package\.json/],
  [
    "a misspelt key",
    { ...samplePackage(), "pkgtest.yaml": "node: [22]\npackageManger: [npm]\n" },
    [],
    /pkgtest\.yaml:2[\s\S]*packageManagers/,
  ],
  ["no matching test file", withConfig({}, { fileTests: { testMatch: "none/*.js" } }), [], /"none\/\*\.js"/],
  ["an argument that matches no test file", samplePackage(), ["b.cjs"], /"b.cjs"[\s\S]*testMatch/],
  ["a misspelt command", samplePackage(), ["lsit"], /"lsit". Did you mean "list"/],
  ["an unknown Node version", samplePackage(), ["--node", "99"], /"99"[\s\S]*from 16 to/],
  ["an unknown manager version", withConfig({ packageManagers: ["pnpm@99"] }), [], /pnpm that matches "99"/],
  ["a misspelt filter", samplePackage(), ["--pkg-manager", "nmp"], /"nmp"[\s\S]*npm, pnpm/],
  ["filters that leave nothing", samplePackage(), ["--pkg-manager", "bun"], /leave none/],
  ["a misspelt flag", samplePackage(), ["--fail-fats"], /--fail-fast/],
  ["a count that is no number", samplePackage(), ["-p", "many"], /whole number/],
  ["bin tests for no such bin", withConfig({}, { binTests: { gone: [{ args: "" }] } }), [], /"gone"[\s\S]*no bin/],
  ["a file that is no tarball", { "a.tgz": "text" }, ["--package", "a.tgz"], /a\.tgz[\s\S]*npm pack/],
  ["a package that is not published", {}, ["--package", "ms@0.0.999"], /no version of ms/],
  ["a plan that is not one", { ...samplePackage(), "plan.json": "{}" }, ["--plan", "plan.json"], /not a plan/],
  [
    "an unreachable registry",
    { ...samplePackage(), ".npmrc": `registry=${NOBODY}\nfetch-retries=0\n` },
    [],
    /127\.0\.0\.1:9/,
  ],
])("%s is exit 1, with the cause and no stack", async (_name, files, args, cause) => {
  const run = await command(folderWith(files), args, { npm_config_registry: undefined });
  expectExit(run, 1);
  expect(run.printed.replace(/\s+/g, " ")).toMatch(cause);
  expect(run.printed).not.toMatch(/^\s+at |bug in pkgtest/m);
});

test("list prints the plan without an engine, and runs nothing", async () => {
  const manifest = { scripts: { prepack: "exit 1" } };
  const folder = folderWith(samplePackage({ manifest, config: { node: [18, 22], packageManagers: ["pnpm@11"] } }));
  const run = await command(folder, ["list"], { DOCKER_HOST: `unix://${folder}/none.sock`, PKGTEST_ENGINE: "docker" });
  expectExit(run, 0);
  expect(run.stdout).toMatch(
    /node18-pnpm +18\.\d+\.\d+ +pnpm 11\S+ +skipped: .*\nnode22-pnpm .* file \(node\)\n\n2 projects, 1 skipped/,
  );
});

test("--help fits 80 columns, and shows flags in kebab-case", async () => {
  const { stdout } = await command(folderWith(), ["--help"]);
  expect(stdout).toContain("--fail-fast");
  expect(stdout).toContain("Examples:");
  expect((await command(folderWith(), ["help"])).stdout).toBe(stdout);
  expect(stdout.split("\n").filter((line) => line.length > 80)).toEqual([]);
});

test("list --json gives the same bytes each time", async () => {
  const folder = folderWith({ "package.json": { name: "sample-pkg", version: "1.0.0", types: "index.d.ts" } });
  const runs = await Promise.all([1, 2, 3].map(() => command(folder, ["list", "--json"])));
  const { tools } = JSON.parse(runs[0].stdout);
  expect(Object.keys(tools).length).toBeGreaterThan(3);
  expect(Object.keys(tools)).toEqual(Object.keys(tools).sort());
  expect(new Set(runs.map(({ stdout }) => stdout)).size).toBe(1);
});
