import { describe, expect, test } from "vitest";
import { conclude } from "../../../src/diagnose/conclude.js";
import { observed } from "../../support/cases.js";
import { draftWith, projectWith, result } from "../../support/results.js";

const PASSES = projectWith([result()]);
const FAILS = projectWith([result({ status: "failed", exitCode: 3 })], { id: "fails" });
const TROUBLED = { ...PASSES, id: "troubled", status: "error" };
const SHARD = { shard: { index: 2, count: 2 } };

describe("the verdict", () => {
  test.each([
    ["a pass", [PASSES], {}, 0],
    ["a failure", [PASSES, FAILS], {}, 44],
    ["a failure beside pkgtest's own trouble", [FAILS, TROUBLED], {}, 44],
    ["pkgtest's own error in one project", [PASSES, TROUBLED], {}, 1],
    ["a failed test before pkgtest's own error", [PASSES, { ...FAILS, status: "error" }], {}, 44],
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

test.each(["./extra", "./ext*", "missing-file"])("the ignore line %s silences, for as long as it is there", (line) => {
  const report = observed("exports/file-left-out");
  const silenced = conclude({ ...report, packages: [{ ...report.packages[0], ignore: [line] }] });
  expect(silenced).toMatchObject({ exitCode: 0, findings: [] });
  expect(silenced.projects[0].tests.find(({ excusedBy }) => excusedBy)).toMatchObject({
    status: "skipped",
    note: "Not counted: silenced by checks.ignore.",
  });
  expect(conclude({ ...silenced, packages: report.packages })).toEqual(conclude(report));
});

test.each([
  [{ phase: "install", port: 443 }, 'sandbox: { network: { installAllow: ["a.test"] } }'],
  [{ phase: "test", port: 8080 }, 'sandbox: { network: { allow: ["a.test:8080"] } }'],
  [{ phase: "test", port: 443, reason: "it is denied", code: "sandbox.network.deny" }, "change sandbox.network.deny"],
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
  expect(findings[0].message).toContain("~/.aws/credentials was sent to a.test during the install");
  expect(findings[0].fix).toContain("helper@2.0.0");
});

test.each([
  [{ limit: "memory" }, "limit-exceeded", "sandbox.limits.memory"],
  [{ timedOut: true }, "timeout", "--timeout"],
])("%o has a kind of its own", (fields, kind, setting) => {
  const { findings } = conclude(draftWith([projectWith([result({ status: "failed", ...fields })])]));
  expect(findings).toMatchObject([{ kind, fix: expect.stringContaining(setting) }]);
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
