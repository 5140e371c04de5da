// Diagnosis of what real runs printed. test/support/capture-reports.mjs makes the reports.
import { describe, expect, test } from "vitest";
import { conclude } from "../../../src/diagnose/conclude.js";
import { captured, only, textOf } from "../../support/results.js";

const EVERYONE = "npm, pnpm, Yarn 1, Yarn PnP, Bun";

function soleFinding(report) {
  const { findings } = conclude(report);
  expect(findings.map(textOf)).toHaveLength(1);
  return findings[0];
}

describe("one mistake gives one error, however many projects show it", () => {
  test.each([
    ["./left-out", "missing-file", /extra\/left-out\.js.*left out by "files".*add "extra" to "files"/],
    ["./needs-ignored", "missing-file", /lib\/parts\/ignored\.js.*left out by lib\/parts\/\.npmignore/],
    ["./reads-left-out", "missing-file", /extra\/template\.txt.*left out by "files"/],
    ["./unbuilt", "missing-file", /lib\/unbuilt\.js.*never built/],
    ["./needs-unbuilt", "missing-file", /lib\/parts\/unbuilt\.mjs.*never built/],
    ["./style.css", "missing-file", /lib\/style\.css/],
    ["./locales/*", "missing-file", /lib\/locales\/\*\.js/],
    ["./wrong-case", "missing-file", /spell the path as lib\/parts\/Helper\.js/],
    ["./no-dot", "invalid-exports", /as "\.\/lib\/parts\/Helper\.js"/],
    ["./unexported", "invalid-exports", /escape-string-regexp\/index\.js/],
    ["./private-import", "invalid-exports", /#helper/],
    ["./dev-dependency", "undeclared-dependency", /move "picocolors" to dependencies/],
    ["./dev-dependency-esm", "undeclared-dependency", /lib\/dev-dependency-esm\.mjs loads "picocolors"/],
    ["./alias", "undeclared-dependency", /path alias/],
    ["swallows", "undeclared-dependency", /bin\/swallows\.js loads "kleur"/],
    ["./deep-import", "broken-dependency", /debug\/src\/gone\.js/],
    ["./requires-esm", "module-format", /requires "escape-string-regexp"/],
    ["./no-extension", "module-format", /lib\/no-extension\.mjs imports lib\/parts\/Helper without/],
    ["./folder-import", "module-format", /lib\/parts\/folder\/index\.js/],
    ["./esm-syntax", "module-format", /lib\/esm-syntax\.js has ES module syntax/],
    ["./commonjs", "module-format", /lib\/module\/commonjs\.js uses CommonJS/],
    ["./bundle", "module-format", /lib\/module\/umd\.js to require/],
    ["./dirname", "module-format", /lib\/dirname\.mjs uses __dirname/],
    ["./named-import", "module-format", /\{ answer \}/],
    ["./json-import", "module-format", /lib\/parts\/data\.json/],
    ["./new-api", "node-version", /lib\/new-api\.js fails on Node 18.*Node 22 has/],
    ["./old-syntax", "node-version", /lib\/old-syntax\.mjs fails on Node 24/],
    ["./throws", "crash-on-load", /lib\/throws\.js.*boom/],
    ["./throws-later", "crash-on-load", /lib\/throws-later\.js.*late/],
    ["./uses-global", "crash-on-load", /helper is not defined/],
    ["no-shebang", "broken-bin", /bin\/no-shebang\.js has no shebang/],
    ["crlf", "broken-bin", /bin\/crlf\.js has Windows line ends/],
    ["flags", "broken-bin", /env -S/],
    ["crashes", "broken-bin", /bin\/crashes\.js: TypeError/],
    ["gone", "broken-bin", /lacks bin\/gone\.js/],
  ])("%s", (subject, kind, text) => {
    const finding = soleFinding(only(captured("code"), subject));
    expect(finding).toMatchObject({ kind, severity: "error", ignore: `checks: { ignore: ["${subject}"] }` });
    expect(textOf(finding)).toMatch(text);
  });

  test.each([
    ["./unbuilt", "error", /lacks lib\/unbuilt\.d\.ts/],
    ["./needs-left-out", "error", /extra\/left-out\.d\.ts.*left out by "files"/],
    ["./hidden", "error", /lib\/hidden\.d\.ts is packed, but "exports"/],
    ["./no-extension", "warning", /lib\/no-extension\.d\.mts lack a file extension/],
    ["./wrong", "error", /lib\/wrong\.d\.ts does not compile: TS2314/],
    ["./dev-types", "error", /add "@types\/debug" to dependencies/],
    ["./phantom", "warning", /does not list "ansi-styles"/],
    ["./untyped", "note", /ship lib\/untyped\.d\.ts/],
  ])("the types of %s", (subject, severity, text) => {
    const finding = soleFinding(only(captured("types"), subject));
    expect(finding).toMatchObject({ kind: "broken-types", severity });
    expect(textOf(finding)).toMatch(text);
  });

  test.each([
    ["workspace-range", "unpublishable-range", /"ms": "workspace:\^"/],
    ["unpublished-version", "unpublishable-range", /"ms": "\^99\.0\.0"/],
    ["missing-tool", "install-script-failed", /postinstall script .* runs "git-hook-tool"/],
    ["missing-script", "install-script-failed", /needs setup\.js/],
  ])("an install with a %s, under each manager alone too", (name, kind, text) => {
    const report = captured(name);
    expect(soleFinding(report).breaks).toBe(`${EVERYONE}, on Node 24`);
    for (const project of report.projects.filter(({ scriptsOffProbe }) => !scriptsOffProbe)) {
      const finding = soleFinding({ ...report, projects: [project] });
      expect(finding.kind, project.id).toBe(kind);
      expect(textOf(finding), project.id).toMatch(text);
    }
  });
});

test("a finding says for whom it breaks, and why it works for the rest", () => {
  expect(soleFinding(only(captured("code"), "./phantom"))).toMatchObject({
    message: 'lib/phantom.js loads "ms", which package.json does not list',
    breaks: "Yarn PnP, on Node 18 and 24",
    works: 'npm, pnpm, Yarn 1, Bun, on Node 18 and 24, only because "debug" brings it along',
    fix: 'add "ms" to dependencies',
    rerun: expect.stringContaining("--node 18 --pkg-manager yarn-berry"),
  });
});

test.each([
  ["./new-api", "18."],
  ["./old-syntax", "24."],
])("the rerun of %s, on one Node, is still put down to Node's version", (subject, node) => {
  const report = only(captured("code"), subject);
  const projects = report.projects.filter((project) => project.node.startsWith(node));
  expect(soleFinding({ ...report, projects }).kind).toBe("node-version");
});

test("an entry point that exits is a warning only where it may be the command", () => {
  const report = only(captured("code"), "./exits");
  expect(soleFinding(report)).toMatchObject({ kind: "runs-on-load", severity: "warning" });
  report.packages[0].manifest.bin = undefined;
  expect(soleFinding(report)).toMatchObject({ kind: "runs-on-load", severity: "error" });
});

test("an odd package passes, with a word on what could not be tested", () => {
  const { exitCode, findings, projects } = conclude(captured("odd"));
  expect(findings.map(({ severity, kind }) => `${severity} ${kind}`)).toEqual([
    "warning crash-on-load",
    "warning needs-browser",
    "warning needs-bundler",
    "warning other-runtime",
    "note crash-on-load",
    "note tool-bug",
  ]);
  expect(exitCode).toBe(0);
  expect(new Set(projects.map(({ status }) => status))).toEqual(new Set(["passed"]));
});

test("a package that works only with install scripts gets a warning, also from a shard that has just that project", () => {
  const report = captured("made-on-install");
  const expected = { kind: "needs-install-scripts", severity: "warning" };
  expect(soleFinding(report)).toMatchObject({ ...expected, breaks: "npm without install scripts, on Node 24" });
  expect(
    soleFinding({ ...report, projects: report.projects.filter((project) => project.scriptsOffProbe) }),
  ).toMatchObject(expected);
});

test("the user's own suites are diagnosed from their output, and never excused", () => {
  const { findings, projects } = conclude(captured("own"));
  expect(findings.map(({ kind, message }) => `${kind}: ${message}`)).toEqual([
    'missing-file: the tarball lacks left-out.js: on disk, but left out by "files"',
    'undeclared-dependency: index.js loads "picocolors", which package.json does not list',
    "broken-bin: cli.js has no shebang, so the shell runs it instead of Node",
    'test-failed: checks/own-tool.cjs could not load "chai"',
    "test-failed: checks/paint.cjs failed: ReferenceError: document is not defined",
    expect.stringContaining("test-failed: checks/wrong.cjs failed: AssertionError"),
  ]);
  expect(projects.flatMap(({ tests }) => tests).filter(({ excusedBy }) => excusedBy)).toEqual([]);
});

test.each(["code", "types", "odd", "own", "missing-tool"])(
  "%s: every failure is explained, and twice alike",
  (name) => {
    const report = conclude(captured(name));
    const explained = new Set(
      report.findings.flatMap(({ tests }) => tests.map(({ project, index }) => `${project} ${index}`)),
    );
    for (const { id, tests } of report.projects) {
      for (const [index, { status, excusedBy }] of tests.entries()) {
        expect(explained.has(`${id} ${index}`)).toBe(status === "failed" || excusedBy !== undefined);
      }
    }
    expect(conclude(JSON.parse(JSON.stringify(report)))).toEqual(report);
  },
);

test.each([
  ["types", "./no-extension", ".", "error"],
  ["code", "./dev-dependency", "./picocolors", "warning"],
  ["code", "./dev-dependency", "./browser", "error"],
  ["code", "./throws", "./browser", "warning"],
  ["code", "./throws", "./internal/state", "warning"],
])("%s: the failure of %s, were it that of %s, is of severity %s", (name, subject, renamed, severity) => {
  const report = only(captured(name), subject);
  for (const { detail } of report.projects.flatMap(({ tests }) => tests)) {
    if (detail?.subject === subject) detail.subject = renamed;
  }
  expect(soleFinding(report).severity).toBe(severity);
});
