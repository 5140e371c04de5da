import fc from "fast-check";
import { expect, test } from "vitest";
import { conclude } from "../../../src/diagnose/conclude.js";
import { error as errorShape } from "../../../src/model/observation-schema.js";
import { binObservation, readBinOutput } from "../../../src/observe/bin-output.js";
import { errorFromProbe, errorInOutput } from "../../../src/observe/errors.js";
import { installObservation, readInstallOutput } from "../../../src/observe/install-output.js";
import { typeError, typeErrorsInOutput } from "../../../src/observe/type-errors.js";
import { fuzz } from "../../support/fuzz.js";
import { draftWith, projectWith, result } from "../../support/results.js";

const OWN = "/sandbox/project/node_modules/sample-pkg";
const importer = { package: "sample-pkg", file: "a.js" };
const PRINTED = [
  [`Error: Cannot find module 'ms'\nRequire stack:\n- ${OWN}/a.js`, { type: "missing-package", name: "ms", importer }],
  [
    `Error [ERR_MODULE_NOT_FOUND]: Cannot find module '${OWN}/b' imported from ${OWN}/a.js\nDid you mean to import "./b.js"?`,
    { type: "missing-file", by: "import", place: { file: "b" }, isInexact: true },
  ],
  [`npm error ENOENT: no such file or directory, open '${OWN}/b.txt'`, { type: "missing-file", by: "fs" }],
  ["Error: a tried to access b (a peer dependency) but it isn't provided", { type: "missing-package", isPeer: true }],
  [
    `Error [ERR_REQUIRE_ESM]: require() of ES Module ${OWN}/b.js from ${OWN}/a.js not supported.`,
    { type: "required-esm", importer },
  ],
  [
    `Error: Package subpath './b' is not defined by "exports" in ${OWN}/package.json`,
    { type: "not-exported", subpath: "./b" },
  ],
  [`${OWN}/a.js:1\nconst = ;\n      ^\n\nSyntaxError: Unexpected token '='`, { type: "syntax" }],
  [
    `ReferenceError: window is not defined\n    at f (file://${OWN}/a.js:1:1)`,
    { type: "missing-global", name: "window" },
  ],
  ["TypeError: Cannot read properties of undefined (reading 'body')", { type: "undefined-value", member: "body" }],
  ["Error: libvips.so.42: cannot open shared object file", { type: "missing-in-system", name: "libvips.so.42" }],
];

test.each(PRINTED)("%s", (output, problem) => {
  expect(errorInOutput(output, String).problem).toMatchObject(problem);
});

test("a probe's fields give what the printed error gives, and masking changes only the message", () => {
  const thrown = {
    name: "Error",
    code: "MODULE_NOT_FOUND",
    message: "Cannot find module 'ms'",
    requiredBy: `${OWN}/a.js`,
  };
  const error = errorFromProbe(thrown, undefined, (text) => text.replaceAll("module", "***"));
  expect(error.message).toBe("Cannot find *** 'ms'");
  expect(error.problem).toEqual(errorInOutput(PRINTED[0][0], String).problem);
});

fuzz("any output is read into its shape, and none can make a failure of the user's own vanish", 200, () => {
  const lines = [
    ...PRINTED.flatMap(([output]) => output.split("\n")),
    "a.d.ts(1,1): error TS2307: Cannot find module 'b'.",
    "npm error command failed",
  ];
  const piece = fc.oneof(
    fc.constantFrom(...lines),
    fc.string({ unit: "binary" }),
    fc.tuple(fc.constantFrom(...lines), fc.nat(80)).map(([line, end]) => line.slice(0, end)),
    fc.constantFrom("/", "a", " ", "(", "@", "\n", "at ").map((text) => text.repeat(2000)),
  );
  const output = fc
    .tuple(fc.array(piece, { maxLength: 6 }), fc.constantFrom("\n", ""))
    .map(([some, between]) => some.join(between));
  const fields = [
    "main",
    "exports",
    "bin",
    "types",
    "engines",
    "scripts",
    "dependencies",
    "peerDependenciesMeta",
    "files",
  ];
  const manifest = fc.dictionary(fc.constantFrom(...fields), fc.jsonValue({ maxDepth: 2 }));
  const suite = fc.constantFrom("install", "file", "bin", "script");
  return fc.property(output, fc.jsonValue({ maxDepth: 1 }), manifest, suite, (output, junk, manifest, suite) => {
    const error = errorShape.optional().parse(errorInOutput(output, String));
    errorShape.parse(errorFromProbe({ name: junk, message: output, stack: junk }, undefined, String));
    errorShape.parse(errorFromProbe(junk, undefined, String));
    typeError.array().parse(typeErrorsInOutput(output));
    const observation = {
      install: installObservation.parse(readInstallOutput(output, String)),
      bin: binObservation.parse(readBinOutput(output)),
    }[suite];
    const project = projectWith([], { tests: [result({ suite, status: "failed", error, observation })] });
    expect(conclude(draftWith([project], { manifest: { name: "sample-pkg", ...manifest } })).exitCode).toBe(44);
  });
});
