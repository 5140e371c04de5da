// Failures that look like one kind, and are another.
import { expect, test } from "vitest";
import { conclude } from "../../../src/diagnose/conclude.js";
import { typesOf } from "../../../src/model/package-files.js";
import { errorInOutput } from "../../../src/observe/errors.js";
import { typeErrorsInOutput } from "../../../src/observe/type-errors.js";
import { draftWith, projectWith, result } from "../../support/results.js";

const ROOT = { id: ".", role: "root", file: "index.js" };
const subpath = (id) => ({ ...ROOT, id, role: "subpath" });
const inPackage = (name) => `\n    at f (/sandbox/project/node_modules/${name}/index.js:1:1)`;

function failed(suite, output, fields) {
  const observation =
    suite === "types" ? { mode: "bundler", errors: typeErrorsInOutput(output) } : { method: "import" };
  return result({
    suite,
    status: "failed",
    exitCode: 1,
    subject: ROOT,
    error: errorInOutput(output, String),
    observation,
    ...fields,
  });
}

const checked = (tests, fields) => projectWith(tests, { builtIn: true, ...fields });

/** The findings of one failed test, as "severity kind". */
function verdictOn(suite, output, { manifest, project, ...fields } = {}) {
  const draft = draftWith([checked([failed(suite, output, fields)], project)], {
    manifest: { name: "sample-pkg", ...manifest },
  });
  return conclude(draft)
    .findings.map(({ severity, kind }) => `${severity} ${kind}`)
    .join();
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
  const installed = [{ name: "linter", version: "10.0.0", dependencies: [], node: ">=20" }];
  const projects = [
    checked([result({ suite: "exports" })], { id: "old", node: "18.20.0" }),
    checked([failed("exports", "TypeError: Class extends value undefined")], { installed }),
  ];
  const { findings } = conclude(draftWith(projects, { manifest: { peerDependencies: { linter: ">=8" } } }));
  expect(findings).toMatchObject([{ severity: "error", message: expect.stringContaining("with linter 10.0.0") }]);
});

test("a types field without its extension means a declaration, and not the code of that name", () => {
  expect(typesOf({ typings: "lib/index" }, new Set(["lib/index.js"])).file).toBe("lib/index.d.ts");
});

test("a crash names a peer that is newer than the author's own", () => {
  const fixWith = (version) => {
    const project = checked([failed("exports", "TypeError: no")], {
      installed: [{ name: "peer", version, dependencies: [] }],
    });
    const manifest = { peerDependencies: { peer: ">=4" }, devDependencies: { peer: "^5" } };
    return conclude(draftWith([project], { manifest })).findings[0].fix;
  };
  expect(fixWith("7.1.0")).toContain("if peer 7.1.0 is the cause");
  expect(fixWith("5.9.0")).not.toContain("peer");
});

test("a crash in a peer is a warning only if the peer crashes without the package too", () => {
  const verdict = (confirmed) =>
    verdictOn("exports", `TypeError: no${inPackage("peer")}`, {
      manifest: { peerDependencies: { peer: "*" } },
      retries: [{ with: "peer-alone", confirmed }],
    });
  expect([verdict(true), verdict(false)]).toEqual(["warning broken-dependency", "error crash-on-load"]);
});

test.each([
  ["Error: It requires a window with a document", {}, "error crash-on-load"],
  ["Error: This module cannot be imported directly", { subject: subpath("./internal/state") }, "error crash-on-load"],
  ["TypeError: no", { subject: subpath("./bun") }, "error crash-on-load"],
  ["ReferenceError: Bun is not defined", { subject: subpath("./bun") }, "warning other-runtime"],
  ["ReferenceError: Bun is not defined", { subject: subpath("./deno") }, "error crash-on-load"],
  ["ReferenceError: Bun is not defined", { manifest: { engines: { bun: "1" } } }, "warning other-runtime"],
  ["ReferenceError: Bun is not defined", { manifest: { engines: { bun: "1", node: "22" } } }, "error crash-on-load"],
  ["ReferenceError: expect is not defined", { manifest: { keywords: ["jest"] } }, "warning other-runtime"],
  [
    `SyntaxError: Unexpected token${inPackage("react-native")}`,
    { manifest: { peerDependencies: { "react-native": "*" } } },
    "warning other-runtime",
  ],
  [
    `TypeError: no${inPackage("sample-pkg")}`,
    { manifest: { peerDependencies: { "react-native": "*" } } },
    "error crash-on-load",
  ],
])(
  "words and names excuse nothing, and a claimed host only what it supplies: %s with %j",
  (output, fields, verdict) => {
    expect(verdictOn("exports", output, fields)).toBe(verdict);
  },
);

test("an undeclared package is a warning only for the subpath that is named after it", () => {
  const output = "Error: Cannot find module 'react'\nRequire stack:\n- /x/node_modules/sample-pkg/index.js";
  expect(verdictOn("exports", output, { subject: subpath("./react") })).toBe("warning undeclared-dependency");
  expect(verdictOn("exports", output, { subject: subpath("./browser") })).toBe("error undeclared-dependency");
});

test("the types of a subpath are held to the same, whatever its name", () => {
  const output = "own.d.ts(1,1): error TS2307: Cannot find module 'gone'.\n";
  for (const id of ["./_own-part", "./browser", "./part"]) {
    expect(verdictOn("types", output, { subject: subpath(id) })).toBe("error broken-types");
  }
});

test("declarations without extensions are an error at the root", () => {
  const output = "index.d.ts(1,1): error TS2835: Relative import paths need explicit file extensions.\n";
  expect(verdictOn("types", output)).toBe("error broken-types");
});

test("Node's failure to link a required ES module is a tool's bug only where it loads without PnP", () => {
  const output = `Error: request for './a.js' is from a module not been linked
    at require (node:internal/modules/esm/translators:160:9) {\n  code: 'ERR_VM_MODULE_LINK_FAILURE'\n}`;
  expect(verdictOn("exports", output, { project: { layout: "pnp" } })).toBe("note tool-bug");
  const both = ["pnp", "hoisted"].map((layout) => checked([failed("exports", output)], { id: layout, layout }));
  expect(conclude(draftWith(both)).findings).toMatchObject([{ kind: "crash-on-load", projects: ["pnp", "hoisted"] }]);
});

test.each([
  ["pnp", "note tool-bug"],
  ["hoisted", "error undeclared-dependency"],
])("a required ES module that cannot find an import, under %s, is a %s", (layout, verdict) => {
  const output = `Error [ERR_MODULE_NOT_FOUND]: Cannot find package 'diff' imported from /x/node_modules/sample-pkg/a.js
    at ModuleLoader.getModuleJobForRequire (node:internal/modules/esm/loader:413:53)`;
  expect(verdictOn("exports", output, { project: { layout } })).toBe(verdict);
});

test("an entry point that exits is a warning only where it is the command", () => {
  const verdict = (isCommand) =>
    verdictOn("exports", "", { observation: { method: "import", exited: true, isCommand } });
  expect([verdict(true), verdict(undefined)]).toEqual(["warning runs-on-load", "error runs-on-load"]);
});
