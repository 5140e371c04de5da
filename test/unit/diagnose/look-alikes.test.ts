// Failures that look like one kind, and are another.
import { expect, test } from "vitest";
import { conclude } from "../../../src/diagnose/conclude.js";
import { typesOf } from "../../../src/model/package-files.js";
import { draftWith, projectWith, result } from "../../support/results.js";

/** The findings of one failed test, as "severity kind". */
function verdictOn(suite, output, { manifest, detail, project } = {}) {
  const failed = result({
    suite,
    status: "failed",
    exitCode: 1,
    output,
    detail: { subject: ".", target: "index.js", reach: "named", ...detail },
  });
  const { findings } = conclude(
    draftWith([projectWith([failed], project)], { manifest: { name: "sample-pkg", ...manifest } }),
  );
  return findings.map(({ severity, kind }) => `${severity} ${kind}`).join();
}

test("a name that the newest peer has dropped is a warning, however TypeScript spells the module", () => {
  for (const module of ["peer", "/sandbox/project/node_modules/peer/lib/version"]) {
    const output = `index.d.ts(1,1): error TS2694: Namespace '"${module}"' has no exported member 'Options'.\n`;
    expect(verdictOn("types", output, { manifest: { peerDependencies: { peer: "*" } } })).toBe("warning broken-types");
    expect(verdictOn("types", output, { manifest: { dependencies: { peer: "*" } } })).toBe("error broken-types");
  }
});

test("an export that a built-in module lacks is a matter of Node's version", () => {
  for (const module of ["node:util", "util"]) {
    const output = `SyntaxError: The requested module '${module}' does not provide an export named 'styleText'\n`;
    expect(verdictOn("exports", output)).toBe("error node-version");
  }
});

test("a failure on the newer Node alone names the peer that only that Node gets", () => {
  const load = { suite: "exports", detail: { subject: ".", target: "index.js" } };
  const installed = [{ name: "linter", version: "10.0.0", dependencies: [], node: ">=20" }];
  const projects = [
    projectWith([result(load)], { id: "old", node: "18.20.0" }),
    projectWith([result({ ...load, status: "failed", output: "TypeError: Class extends value undefined" })], {
      installed,
    }),
  ];
  const { findings } = conclude(draftWith(projects, { manifest: { peerDependencies: { linter: ">=8" } } }));
  expect(findings).toMatchObject([{ severity: "error", message: expect.stringContaining("with linter 10.0.0") }]);
});

test("a types field without its extension means a declaration, and not the code of that name", () => {
  expect(typesOf({ typings: "lib/index" }, new Set(["lib/index.js"])).file).toBe("lib/index.d.ts");
});

test("a crash names a peer that is newer than the author's own", () => {
  const failed = result({
    suite: "exports",
    status: "failed",
    output: "TypeError: no",
    detail: { subject: ".", target: "index.js" },
  });
  const fixWith = (version) => {
    const project = projectWith([failed], { installed: [{ name: "peer", version, dependencies: [] }] });
    const manifest = { peerDependencies: { peer: ">=4" }, devDependencies: { peer: "^5" } };
    return conclude(draftWith([project], { manifest })).findings[0].fix;
  };
  expect(fixWith("7.1.0")).toContain("if peer 7.1.0 is the cause");
  expect(fixWith("5.9.0")).not.toContain("peer");
});

test("code that says it needs a browser is believed, even under the node condition", () => {
  const detail = { conditions: ["node"] };
  expect(verdictOn("exports", "Error: It requires a window with a document", { detail })).toBe("warning needs-browser");
  expect(verdictOn("exports", "ReferenceError: window is not defined", { detail })).toBe("error crash-on-load");
});

test("the types of a private subpath are only a warning", () => {
  const output = "own.d.ts(1,1): error TS2307: Cannot find module 'gone'.\n";
  expect(verdictOn("types", output, { detail: { subject: "./_own-part" } })).toBe("warning broken-types");
  expect(verdictOn("types", output, { detail: { subject: "./part" } })).toBe("error broken-types");
});

test("Node's failure to link a required ES module is a tool's bug under PnP alone", () => {
  const output = `Error: request for './a.js' is from a module not been linked
    at require (node:internal/modules/esm/translators:160:9) {\n  code: 'ERR_VM_MODULE_LINK_FAILURE'\n}`;
  expect(verdictOn("exports", output, { project: { layout: "pnp" } })).toBe("note tool-bug");
  expect(verdictOn("exports", output)).toBe("error crash-on-load");
});

test.each([
  ["Error: Taskfile not found in /sandbox/project", "warning"],
  ["Error: ENOENT: no such file or directory, open 'tool.config.json'", "warning"],
  ["Error: ENOENT: no such file or directory, open './index.js'", "error"],
  ["Error: boom", "error"],
])("a bin that throws %s is an error only if the fault is its own", (output, severity) => {
  expect(verdictOn("bin", output, { detail: { subject: "tool" } })).toBe(`${severity} broken-bin`);
});

test("a subpath may crash outside the package's own command, where the root refuses to run there too", () => {
  const load = (detail, output) =>
    result({ suite: "exports", name: detail.subject, status: "failed", exitCode: 1, output, detail });
  const plugin = load({ subject: "./plugin", target: "index.js" }, "TypeError: no channel");
  const root = load({ subject: ".", target: "index.js", exited: true }, "Run this with the tool");
  const exitCodeOf = (tests) =>
    conclude(draftWith([projectWith([...tests, result()])], { manifest: { name: "a", bin: "cli.js" } })).exitCode;
  expect([exitCodeOf([root, plugin]), exitCodeOf([plugin])]).toEqual([0, 44]);
});
