import fs from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { conclude, mergeFacts } from "../../../src/diagnose/conclude.js";
import { TITLES } from "../../../src/diagnose/titles.js";
import { captured, draftWith, factsWith, only, projectWith, result } from "../../support/results.js";

const PASSES = projectWith([result()]);
const FAILS = projectWith([result({ status: "failed", exitCode: 3 })], { id: "fails" });
const TROUBLED = { ...FAILS, id: "troubled", status: "error" };
const SHARD = { shard: { index: 2, count: 2 } };

describe("the verdict", () => {
  test.each([
    ["a pass", [PASSES], {}, 0],
    ["a failure", [PASSES, FAILS], {}, 44],
    ["a failure beside pkgtest's own trouble", [FAILS, TROUBLED], {}, 44],
    ["a failed test in a project that had trouble", [PASSES, TROUBLED], {}, 1],
    ["trouble with the run", [FAILS], { error: { message: "m", hint: "h" } }, 1],
    ["installs alone", [projectWith([])], {}, 1],
    ["installs alone, by choice", [projectWith([])], { installOnly: true }, 0],
    ["no projects", [], {}, 1],
    ["an empty shard", [], SHARD, 0],
    ["a shard of installs alone", [projectWith([])], SHARD, 1],
  ])("%s", (_, projects, fields, exitCode) => {
    expect(conclude(draftWith(projects, {}, fields))).toMatchObject({ exitCode, ok: exitCode === 0 });
  });

  test("that nothing passed is withdrawn once something has", () => {
    const empty = conclude(draftWith([]));
    expect(empty.error.message).toMatch(/No test passed/);
    expect(conclude({ ...empty, projects: [PASSES] }).error).toBeUndefined();
  });
});

test.each(["./throws", "./thr*", "crash-on-load"])(
  "the ignore line %s silences, for as long as it is there",
  (line) => {
    const report = only(captured("code"), "./throws");
    const silenced = conclude({ ...report, packages: [{ ...report.packages[0], ignore: [line] }] });
    expect(silenced).toMatchObject({ exitCode: 0, findings: [] });
    expect(silenced.projects[0].tests.find(({ excusedBy }) => excusedBy)).toMatchObject({
      status: "skipped",
      note: "Not counted: silenced by checks.ignore.",
    });
    expect(conclude({ ...silenced, packages: report.packages })).toEqual(conclude(report));
  },
);

test.each([
  [{ phase: "install", port: 443 }, 'sandbox: { network: { installAllow: ["a.test"] } }'],
  [{ phase: "test", port: 8080 }, 'sandbox: { network: { allow: ["a.test:8080"] } }'],
  [{ phase: "test", port: 443, reason: "it is in sandbox.network.deny" }, "change sandbox.network.deny"],
])("a blocked host shows what would let it through: %o", (attempt, line) => {
  const projects = [projectWith([result()], { network: [{ host: "a.test", allowed: false, count: 1, ...attempt }] })];
  const warned = conclude(draftWith(projects));
  expect(warned).toMatchObject({ exitCode: 0, findings: [{ kind: "network-blocked", severity: "warning" }] });
  expect(warned.findings[0].fix).toContain(line);
  expect(conclude(draftWith(projects, { onBlocked: "fail" }))).toMatchObject({
    exitCode: 44,
    projects: [{ status: "failed" }],
  });
});

test("a touched decoy is an error that names it and the suspects", () => {
  const audit = {
    installScripts: [{ name: "helper", version: "2.0.0", scripts: {} }],
    secretAccess: [{ decoy: "~/.aws/credentials", how: "request", phase: "install", host: "a.test" }],
  };
  const { exitCode, findings } = conclude(draftWith([projectWith([result()], { audit })]));
  expect(exitCode).toBe(44);
  expect(findings[0].message).toContain("~/.aws/credentials sent to a.test during the install");
  expect(findings[0].fix).toContain("helper@2.0.0");
});

test.each([
  [{ limit: "memory" }, "limit-exceeded", "sandbox.limits.memory"],
  [{ timedOut: true }, "timeout", "--timeout"],
])("%o has a kind of its own", (fields, kind, setting) => {
  const { findings } = conclude(draftWith([projectWith([result({ status: "failed", ...fields })])]));
  expect(findings).toMatchObject([{ kind, fix: expect.stringContaining(setting) }]);
});

test("shards' evidence is joined", () => {
  const shard = (...files) =>
    factsWith({ evidence: { hasFolder: true, firstLines: [], leftOut: files.map((file) => ({ file, by: "files" })) } });
  expect(mergeFacts([shard("b", "c"), shard("a", "b")])).toEqual(shard("a", "b", "c"));
});

test("no output and no manifest can make a failure of the user's own vanish, or diagnosis throw", () => {
  const lines = captured("code").projects.flatMap(({ tests }) => tests.flatMap(({ output }) => output.split("\n")));
  const output = fc.array(fc.oneof(fc.constantFrom(...new Set(lines)), fc.string())).map((some) => some.join("\n"));
  const fields = ["main", "exports", "bin", "types", "engines", "scripts", "dependencies", "devDependencies", "files"];
  const manifest = fc.dictionary(fc.constantFrom(...fields), fc.jsonValue({ maxDepth: 2 }));
  const suite = fc.constantFrom("install", "file", "bin", "script");
  fc.assert(
    fc.property(output, manifest, suite, (output, manifest, suite) => {
      const project = projectWith([], { tests: [result({ suite, status: "failed", output })] });
      expect(conclude(draftWith([project], { manifest: { name: "sample-pkg", ...manifest } })).exitCode).toBe(44);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("every kind has its section in the manual", () => {
  const manual = fs.readFileSync(new URL("../../../docs/findings.md", import.meta.url), "utf8");
  const sections = [...manual.split("## Kinds")[1].matchAll(/^### (.+)/gm)].map(([, kind]) => kind);
  expect(sections.sort()).toEqual(Object.keys(TITLES).sort());
});

test.each([
  ["github:a/b", 1],
  ["a/b#main", 1],
  ["https://a.test/b.tgz", 1],
  ["npm:@a/b@1", 0],
  ["^1.0.0", 0],
])("a dependency on %s gives %i warnings", (range, count) => {
  const report = conclude(draftWith([PASSES], { manifest: { dependencies: { b: range } } }));
  expect(report.findings.map(({ severity }) => severity)).toEqual(Array(count).fill("warning"));
});

test.each([
  ["pnp", "tool-bug"],
  ["hoisted", "undeclared-dependency"],
])("a required ES module that cannot find an import, under %s, is a %s", (layout, kind) => {
  const output = `Error [ERR_MODULE_NOT_FOUND]: Cannot find package 'diff' imported from /x/node_modules/sample-pkg/a.js
    at ModuleLoader.getModuleJobForRequire (node:internal/modules/esm/loader:413:53)`;
  expect(conclude(draftWith([projectWith([result({ status: "failed", output })], { layout })])).findings).toMatchObject(
    [{ kind }],
  );
});
