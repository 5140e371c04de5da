import { posix } from "node:path";
import type { Cause, Failure } from "../../causes/cause.js";
import { lacksInWords, reasonFor } from "../../causes/missing-file.js";
import { isDevDependency, packageNameOf } from "../../model/dependencies.js";
import { NEWER_METHODS } from "../../model/node-features.js";
import type { TestResult } from "../../model/report.js";
import type { Need } from "../shared/needs.js";

/** Nothing shows that the code is ever reached, unless a real test failed for the same. Its cause then speaks for both. */
export function explainNeed(failure: Failure, causesOf: (test: TestResult) => Cause[]): Cause[] {
  const { test, project } = failure;
  const need = test.observation as Need;
  const file = test.subject?.file ?? "";
  const real = project.tests.find((other) => other.status === "failed" && failsFor(need, file, other));
  if (real) return causesOf(real).map((cause) => ({ ...cause, circumstance: "untested", secondary: true }));
  const fault = `later ${need.name} ${file}`;
  return [{ kind: "may-fail-later", level: "warning", fault, ...wordsFor(need, file, failure) }];
}

function failsFor({ kind, name }: Need, file: string, { error, subject }: TestResult): boolean {
  const { problem, place } = error ?? {};
  if (!problem) return false;
  if (kind === "commonjs") return problem.type === "commonjs-in-esm" && place?.file === file;
  if (kind === "method")
    return problem.type === "missing-method" && problem.name.endsWith(name) && place?.file === file;
  if (problem.type === "missing-package") return problem.name === packageNameOf(name);
  if ("specifier" in problem) return problem.specifier === name;
  if (problem.type !== "missing-file") return subject?.file === file;
  return problem.place.file === posix.join(posix.dirname(file), name) || problem.importer?.file === file;
}

function wordsFor(
  { kind, name, line }: Need,
  file: string,
  { facts, project }: Failure,
): Omit<Cause, "kind" | "fault"> {
  const place = `(${file}:${line})`;
  if (kind === "commonjs") {
    return {
      group: "later commonjs",
      item: `${name} ${place}`,
      message: (names) => `the code uses ${names}, which an ES module does not have`,
      fix: "derive paths from import.meta.url, and require from createRequire(import.meta.url)",
    };
  }
  if (kind === "method") {
    const since = NEWER_METHODS.get(name);
    return {
      group: `later method ${since}`,
      item: `${name} ${place}`,
      message: (names) => `the code calls ${names}, which Node ${Number.parseInt(project.node, 10)} does not have`,
      fix: `do without it, or raise engines.node to ${since}`,
    };
  }
  const item = `"${name}" ${place}`;
  if (name.startsWith(".")) {
    const lacks = posix.join(posix.dirname(file), name);
    const { why, fix } = reasonFor(lacks, facts);
    return {
      group: `later file ${why}`,
      lacks,
      item,
      message: (files) => lacksInWords(files, files === item, why),
      fix,
    };
  }
  const isDev = isDevDependency(facts.manifest, packageNameOf(name));
  return {
    group: `later package ${isDev}`,
    item,
    message: (names) =>
      `the code loads ${names}, which package.json ${isDev ? "lists only in devDependencies" : "does not list"}`,
    fix: "add it to dependencies, or if those who use that feature bring it, to peerDependencies as an optional peer",
  };
}
