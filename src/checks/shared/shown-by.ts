// Whether a test that ran shows the fault that reading the code suspected, so that the two are one finding.
import { posix } from "node:path";
import { workedBefore } from "../../causes/cause.js";
import { packageNameOf } from "../../model/dependencies.js";
import type { PackageFacts, ProjectResult, TestResult } from "../../model/report.js";
import type { Need } from "./needs.js";

export function failsFor({ kind, name }: Need, file: string, { error, subject, suite }: TestResult): boolean {
  const { problem, place } = error ?? {};
  if (!problem) return false;
  if (kind === "commonjs") return problem.type === "commonjs-in-esm" && place?.file === file;
  if (kind === "method")
    return problem.type === "missing-method" && problem.name.endsWith(name) && place?.file === file;
  if (problem.type === "missing-package") return problem.name === packageNameOf(name);
  if ("specifier" in problem) return problem.specifier === name;
  if (problem.type !== "missing-file") return subject?.file === file;
  const isSame = problem.place.file === posix.join(posix.dirname(file), name);
  // A load that stops in the file never gets to the rest of it, but a call says nothing of the other functions.
  return isSame || (problem.importer?.file === file && suite !== "calls" && suite !== "references");
}

/** A call that threw the package's own fault did so with the last release too. */
export function hasShipped(test: TestResult, { id }: ProjectResult, facts: PackageFacts): boolean {
  return (facts.comparison?.projects.includes(id) ?? false) && !workedBefore({ test, facts });
}
