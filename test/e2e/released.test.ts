// What users stored with a release, and programs written against it, in real runs. See test/released/README.md.
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { execa } from "execa";
import { expect, test } from "vitest";
import { command, expectExit, pkgtest } from "../support/cli.js";
import {
  copyOfReleased,
  lostFields,
  readReleased,
  released,
  withReleasedPrograms,
  withReleasedState,
} from "../support/released.js";

const errorKinds = ({ findings }) => findings.filter(({ severity }) => severity === "error").map(({ kind }) => kind);

function filesIn(folder) {
  const files = fs
    .readdirSync(folder, { recursive: true })
    .filter((file) => fs.statSync(path.join(folder, file)).isFile());
  return Object.fromEntries(files.map((file) => [file, fs.readFileSync(path.join(folder, file), "utf8")]));
}

test("a released plan runs at its versions, and the report has every field that it had", async () => {
  const then = readReleased("c887e28/reports/failing.json");
  const now = await pkgtest(copyOfReleased("c887e28/packages/broken"), ["--plan", "plan.json", "--shard", "1/1"]);
  expectExit(now, 44);
  const planned = ({ projects }) =>
    projects.map(({ id, node, packageManagerVersion }) => [id, node, packageManagerVersion]);
  expect(planned(now)).toEqual(planned(then));
  expect(errorKinds(now)).toEqual(expect.arrayContaining(errorKinds(then)));
  expect(lostFields(then, now.report)).toEqual([]);

  const details = then.projects.flatMap(({ tests }) => tests).filter(({ detail }) => detail);
  expect(details.length).toBeGreaterThan(5);
  for (const { suite, detail } of details) {
    expect(now.tests).toContainEqual(expect.objectContaining({ suite, detail: expect.objectContaining(detail) }));
  }
});

test("released lockfiles are enough in CI, also for projects that they do not know", async () => {
  const then = readReleased("c887e28/reports/passing.json");
  const folder = copyOfReleased("c887e28/packages/healthy");
  // The compiler uses no lockfile, and is slow.
  const now = await pkgtest(folder, ["--no-test-type", "types"], { CI: "true" });
  expectExit(now, 0);
  const outcomes = ({ projects }) =>
    projects.map(({ id, status, installScripts, scriptsOffProbe }) => ({
      id,
      status,
      installScripts,
      scriptsOffProbe,
    }));
  expect(outcomes(now)).toEqual(expect.arrayContaining(outcomes(then)));
  expect(filesIn(path.join(folder, "lockfiles"))).toEqual(filesIn(released("c887e28/packages/healthy/lockfiles")));

  // `installed` is there only because a test of the types did not pass.
  const withoutTypes = then.projects.map(({ installed: _installed, ...project }) => ({
    ...project,
    tests: project.tests.filter(({ suite }) => suite !== "types"),
  }));
  expect(lostFields({ ...then, findings: [], projects: withoutTypes }, now.report)).toEqual([]);
});

test("a released kept project reopens, under a released trust record", async () => {
  const { folder, env } = withReleasedState("c887e28", "kept");
  const script = "cat note.txt && node -p \"require('kept-pkg').answer + process.env.KEPT_PKG_TOKEN.length\"";
  const reopened = await command(folder, ["exec", "--", "sh", "-c", script], { ...env, KEPT_PKG_TOKEN: "ten-letter" });
  expectExit(reopened, 0);
  expect(reopened.stdout).toContain("written before it was kept\n52\n");
});

async function outputOfProgram(release, name) {
  const cwd = withReleasedPrograms(release, name);
  await build({ absWorkingDir: cwd, entryPoints: ["api/program.mts"], outfile: "api/program.mjs" });
  const { stdout } = await execa(process.execPath, ["api/program.mjs"], { cwd, env: { GITHUB_ACTIONS: undefined } });
  return JSON.parse(stdout.split("\n").at(-1));
}

const errorsOf = ({ findings }) =>
  findings
    .filter(({ severity }) => severity === "error")
    .map(({ kind, since, fingerprint }) => `${kind} ${since} ${fingerprint}`)
    .sort();

test("a plan of b257409 compares with its release, and its config's fingerprint still accepts one fault", async () => {
  const { shard: _shard, ...then } = readReleased("b257409/reports/merged.json");
  const now = await pkgtest(copyOfReleased("b257409/packages/compared"), ["--plan", "plan.json", "--fail-on", "new"]);
  expectExit(now, 44);
  expect(errorsOf(now)).toEqual(errorsOf(then));
  expect(lostFields(then, now.report)).toEqual([]);
});

test("a program written against the API of b257409 runs", async () => {
  const { errors, ...rest } = await outputOfProgram("b257409", "compared");
  expect(rest).toMatchObject({
    exitCode: 44,
    comparedWith: readReleased("b257409/reports/merged.json").packages[0].comparedWith,
  });
  expect(errors.length).toBeGreaterThan(1);
  expect(errorsOf(readReleased("b257409/reports/merged.json"))).toEqual(expect.arrayContaining(errors));
});

test("a program written against the API of c887e28 runs", async () => {
  expect(await outputOfProgram("c887e28", "healthy")).toEqual({
    config: { node: [22], entries: [{ fileTests: { testMatch: "*.cjs", runWith: ["node"] } }] },
    passed: true,
    ended: ["npm commonjs true", "npm commonjs true"],
    exitCode: 0,
    fileTests: ["checks/minute.cjs node passed"],
    errors: [],
    isRefusedWithHint: true,
  });
});
