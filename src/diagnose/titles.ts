import type { FindingKind } from "../model/finding.js";

/** Every kind of finding, in words. Findings of one severity are listed in this order. */
export const TITLES: Record<FindingKind, string> = {
  "secret-access": "secret access",
  "unpublishable-range": "unpublishable range",
  "install-script-failed": "install script failed",
  "install-failed": "install failed",
  "invalid-exports": "invalid exports",
  "missing-file": "missing file",
  "undeclared-dependency": "undeclared dependency",
  "module-format": "module format",
  "node-version": "Node version",
  "broken-bin": "broken bin",
  "broken-dependency": "broken dependency",
  "crash-on-load": "crash on load",
  "runs-on-load": "runs on load",
  "broken-types": "broken types",
  timeout: "timeout",
  "limit-exceeded": "limit exceeded",
  "test-failed": "test failed",
  "network-blocked": "network blocked",
  "needs-install-scripts": "needs install scripts",
  "may-fail-later": "may fail later",
  "needs-browser": "needs a browser",
  "needs-bundler": "needs a bundler",
  "other-runtime": "for another runtime",
  "tool-bug": "known bug in a tool",
};
