import { isDevDependency, packageNameOf } from "../../model/dependencies.js";
import type { Need } from "../../model/evidence.js";
import { NEWER_METHODS } from "../../model/node-methods.js";
import type { Cause, Failure } from "../cause.js";
import { laterFileOf } from "../missing.js";
import { reasonFor } from "./missing-file.js";

/** Only ever a warning: nothing shows that the code is reached, or that its callers lack what it needs. */
export function mayFailLater(failure: Failure): Cause | undefined {
  const { need, target } = failure.test.detail ?? {};
  if (!need) return undefined;
  return { kind: "may-fail-later", severity: "warning", ...explain(need, `${target}:${need.line}`, failure) };
}

function explain({ kind, name }: Need, place: string, { test, facts, project }: Failure): Omit<Cause, "kind"> {
  if (kind === "commonjs") {
    return {
      key: "later commonjs",
      item: `${name} (${place})`,
      message: (names) => `an ES module has no ${names}`,
      fix: "derive paths from import.meta.url, and require from createRequire(import.meta.url)",
    };
  }
  if (kind === "method") {
    const since = NEWER_METHODS.get(name);
    return {
      key: `later method ${since}`,
      item: `${name} (${place})`,
      message: (names) => `Node ${Number.parseInt(project.node, 10)} has no ${names}`,
      fix: `do without it, or raise engines.node to ${since}`,
    };
  }
  const file = laterFileOf(test);
  if (file) {
    const { why, fix } = reasonFor({ file }, facts);
    return {
      key: `later file ${why}`,
      item: `"${name}" (${place})`,
      message: (files) => `the tarball lacks ${files}: ${why}`,
      fix,
    };
  }
  const isDev = isDevDependency(facts.manifest, packageNameOf(name));
  return {
    key: `later package ${isDev}`,
    item: `"${name}" (${place})`,
    message: (names) =>
      `code loads ${names}, which package.json ${isDev ? "lists only in devDependencies" : "does not list"}`,
    fix: "add it to dependencies, or if those who use that feature bring it, to peerDependencies as an optional peer",
  };
}
