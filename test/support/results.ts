// Results for the tests of diagnosis: captured from real runs, or made up where only their shape matters.
import fs from "node:fs";
import { gunzipSync } from "node:zlib";

export function captured(name) {
  return JSON.parse(gunzipSync(fs.readFileSync(new URL(`../unit/diagnose/captured/${name}.json.gz`, import.meta.url))));
}

/** The report as if one entry point or bin were the only one to have failed. */
export function only(report, subject) {
  const keeps = ({ detail, status }) => status === "passed" || detail?.subject === subject;
  return {
    ...report,
    projects: report.projects.map((project) => ({ ...project, tests: project.tests.filter(keeps) })),
  };
}

export const textOf = ({ message, fix }) => `${message} ${fix}`;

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
