// Results for the tests of diagnosis, made up where only their shape matters. test/cases has real ones.
export const result = (fields) => ({
  suite: "file",
  name: "a.cjs",
  status: "passed",
  startMs: 0,
  durationMs: 1,
  output: "",
  ...fields,
});

export const projectWith = (tests, fields = {}) => ({
  id: "npm",
  package: "sample-pkg",
  node: "22.20.0",
  packageManager: "npm",
  layout: "hoisted",
  moduleType: "commonjs",
  installScripts: true,
  status: "passed",
  tests: [result({ suite: "install", name: "install" }), ...tests],
  timings: [],
  network: [],
  audit: { installScripts: [], filesWritten: [], secretAccess: [] },
  rerun: "pkgtest --node 22",
  ...fields,
});

export const factsWith = (fields = {}) => ({
  name: "sample-pkg",
  manifest: { name: "sample-pkg" },
  files: ["package.json", "index.js"],
  ignore: [],
  onBlocked: "warn",
  evidence: { hasFolder: true, leftOut: [], firstLines: [] },
  ...fields,
});

export const draftWith = (projects, facts = {}, fields = {}) => ({
  version: 1,
  packages: [factsWith(facts)],
  projects,
  ...fields,
});
