// Some entry points promise less than others, whatever goes wrong with them.
import { isForOtherRuntime } from "../suites/checks/runtimes.js";
import type { Cause, Failure } from "./cause.js";
import { notForNode } from "./kinds/other-runtime.js";
import { clip } from "./words.js";

const FOR_BROWSERS = /(^|[/._-])(browser|web|umd|iife|worker)($|[/._-])/i;
/** These are mistakes wherever the code is meant to run. */
const EVERYWHERE = [
  "missing-file",
  "invalid-exports",
  "unpublishable-range",
  "undeclared-dependency",
  "limit-exceeded",
];

export function withLeniency(cause: Cause, { test, crash, facts }: Failure): Cause {
  const { subject, reach, target, way } = test.detail ?? {};
  if (test.suite !== "exports" || subject === undefined || way === "file") return cause;
  const error = clip(crash.headline || "it does not finish loading", 160);
  const isLeftOut = cause.kind === "missing-file" && facts.evidence.leftOut.some(({ file }) => file === cause.item);
  if (reach === "incidental" && !isLeftOut) {
    return {
      kind: "crash-on-load",
      key: "incidental",
      severity: "note",
      item: target,
      message: (files) => `a wildcard in "exports" also reaches ${files}, which Node cannot load (${error})`,
      fix: "nothing, unless consumers are meant to import them",
    };
  }
  if ((cause.severity ?? "error") !== "error" || EVERYWHERE.includes(cause.kind)) return cause;
  const isElsewhere = isForOtherRuntime(subject) || FOR_BROWSERS.test(subject);
  return isElsewhere && cause.kind !== "timeout"
    ? notForNode(subject, `its name says so, and it gives ${error}`)
    : cause;
}
