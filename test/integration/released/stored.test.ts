// What users stored with a release, opened by the built CLI. What needs an engine is in test/e2e/released.test.ts.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { command, expectExit, folderWith, pkgtest, writeFiles } from "../../support/cli.js";
import {
  copyOfReleased,
  lostFields,
  RELEASES,
  readReleased,
  released,
  verdictsOf,
  withReleasedState,
} from "../../support/released.js";

const CONFIGS = RELEASES.flatMap((release) =>
  fs.readdirSync(released(release, "configs")).map((name) => `${release}/configs/${name}`),
);

test.each(CONFIGS)("the config %s gives the settings that it gave", async (name) => {
  const folder = writeFiles(copyOfReleased(name), {
    "package.json": { name: "configured-pkg", version: "1.0.0" },
  });
  const shown = await command(folder, ["config", "show", "--json"], { XDG_CONFIG_HOME: folderWith() });
  expectExit(shown, 0);
  const [then, now] = [readReleased(`${name}/shown.json`), JSON.parse(shown.stdout)];
  const written = ({ settings }, root) =>
    settings
      .filter(({ origin }) => origin.scope === "project")
      .map(({ key, value }) => ({ key, value: JSON.parse(JSON.stringify(value).replaceAll(root, "")) }))
      .sort((a, b) => a.key.localeCompare(b.key));
  expect(written(now, folder)).toMatchObject(written(then, path.posix.dirname(then.files[0])));
  expect(lostFields(then, now)).toEqual([]);
});

test.each([
  ["c887e28", "merged", ["shard-1", "shard-2"]],
  ["c887e28", "merged", ["shard-2", "shard-1"]],
  ["c887e28", "merged", ["merged"]],
  ["c887e28", "passing", ["passing"]],
  ["c887e28", "warnings", ["warnings"]],
  ["c887e28", "failing", ["failing"]],
  ["b257409", "merged", ["shard-1", "shard-2"]],
  ["b257409", "merged", ["merged"]],
  ["b257409", "downstream", ["downstream"]],
  ["b257409", "reused", ["reused"]],
])("the verdict of %s's %s.json comes from merging %j", async (release, name, parts) => {
  const { shard: _shard, ...then } = readReleased(`${release}/reports/${name}.json`);
  const now = await pkgtest(folderWith(), ["merge", ...parts.map((part) => released(release, `reports/${part}.json`))]);
  expectExit(now, then.exitCode);
  expect(now.report).toMatchObject({ version: 1, ok: then.ok, exitCode: then.exitCode });
  // A merge diagnoses again, and these releases saw pnpm's install scripts without warning of them.
  now.report.findings = now.report.findings.filter(({ kind }) => kind !== "stops-pnpm-add");
  expect(verdictsOf(now.report)).toEqual(verdictsOf(then));
  expect(lostFields(then, now.report)).toEqual([]);
  const identities = ({ findings }) => findings.map(({ fingerprint, since }) => ({ fingerprint, since }));
  if (release !== "c887e28") expect(identities(now.report)).toEqual(identities(then));

  const results = ({ projects }) =>
    projects.map(({ id, status, scriptsOffProbe, tests }) => ({
      id,
      status,
      scriptsOffProbe,
      tests: tests.map(({ name, status, output, detail }) => ({ name, status, output, detail })),
    }));
  expect(results(now.report)).toMatchObject(results(then));
});

test("clean finds a released kept project, and removes it", async () => {
  const { folder, env } = withReleasedState("c887e28", "kept");
  const checked = await command(folder, ["clean", "--check"], env);
  expectExit(checked, 22);
  expect(checked.stdout).toContain("kept-pkg");
  expectExit(await command(folder, ["clean", "--yes"], env), 0);
  expectExit(await command(folder, ["clean", "--check"], env), 0);
});
