// What an error means wherever code of the package ran: in a load, a bin or a test of the user's own.
import { brokenDependency } from "./broken-dependency.js";
import type { Rule } from "./cause.js";
import { invalidExports } from "./invalid-exports.js";
import { unlinkedDependency } from "./local-range.js";
import { missingFile } from "./missing-file.js";
import { moduleFormat } from "./module-format.js";
import { nodeVersion } from "./node-version.js";
import { undeclaredDependency } from "./undeclared-dependency.js";

/** Faults in what was packed, which no runtime would forgive. */
export const PACKAGING_RULES: Rule[] = [invalidExports, missingFile];

export const LOADING_RULES: Rule[] = [
  unlinkedDependency,
  moduleFormat,
  undeclaredDependency,
  brokenDependency,
  nodeVersion,
];

/** The kinds of finding that belong to no one check, with their titles. */
export const SHARED_KINDS = {
  "unpublishable-range": "unpublishable range",
  "invalid-exports": "invalid exports",
  "missing-file": "missing file",
  "undeclared-dependency": "undeclared dependency",
  "undefined-name": "undefined name",
  "module-format": "module format",
  "node-version": "Node version",
  "broken-bin": "broken bin",
  "broken-dependency": "broken dependency",
  "unreleased-sibling": "needs an unreleased workspace package",
  "crash-on-load": "crash on load",
  "broken-types": "broken types",
  timeout: "timeout",
  "limit-exceeded": "limit exceeded",
  "test-failed": "test failed",
  "own-test-failed": "own test fails against the tarball",
  "needs-install-scripts": "needs install scripts",
  "needs-optional-peer": "needs an optional peer",
  "other-runtime": "for another runtime",
  "tool-bug": "known bug in a tool",
  "breaks-dependent": "breaks a dependent",
  "dependent-not-tested": "dependent not tested",
  "not-checked": "not checked",
  "not-compared": "not compared",
  "unused-ignore": "unused ignore line",
} as const;
