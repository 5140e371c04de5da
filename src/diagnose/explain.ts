// Gives the causes of one failed test: its circumstances first, then what its check makes of it.
import { type Cause, type Failure, firstOf, identityOf, workedBefore } from "../causes/cause.js";
import { withHeadline } from "../causes/errors.js";
import { LOADING_RULES, PACKAGING_RULES } from "../causes/index.js";
import { isLeftOut } from "../causes/missing-file.js";
import { outsideEngines } from "../causes/node-version.js";
import { testFailed } from "../causes/test-failed.js";
import { toolBug } from "../causes/tool-bug.js";
import { checkOf } from "../checks/index.js";
import type { TestResult } from "../model/report.js";
import { cutShort } from "./cut-short.js";
import { variantNeed } from "./variants.js";

/** Never empty. */
export function causesOf(failure: Failure): Cause[] {
  const { test } = failure;
  const explain = checkOf(test)?.explain;
  const ofCheck = (): Cause[] =>
    explain
      ? explain(failure, (other: TestResult) => causesOf({ ...failure, test: other, runs: runsOf(other, failure) }))
      : firstOf([...PACKAGING_RULES, ...LOADING_RULES], failure);
  const causes = firstOf([otherSystem, variantNeed, cutShort, toolBug, outsideEngines, ofCheck, testFailed], failure);
  const isRegression = workedBefore(failure) && failure.facts.comparison?.bump !== "major";
  return test.subject?.role === "incidental" && !isRegression
    ? causes.map((cause) => asNeverPromised(cause, failure))
    : causes;
}

function runsOf(test: TestResult, { projects }: Failure): Failure["runs"] {
  return projects.flatMap((project) =>
    project.tests.filter((each) => identityOf(each) === identityOf(test)).map((each) => ({ project, test: each })),
  );
}

/** The sandbox is Linux, and `os` may rule that out. */
function otherSystem({ facts }: Failure): Cause | undefined {
  const systems = [facts.manifest.os ?? []].flat().map(String);
  const allowed = systems.filter((system) => !system.startsWith("!") && system !== "any");
  if (!systems.includes("!linux") && (allowed.length === 0 || allowed.includes("linux"))) return undefined;
  return {
    kind: "other-runtime",
    fault: "other system",
    circumstance: "other-system",
    message: `"os" in package.json (${systems.join(", ")}) rules out Linux, which is all that pkgtest runs`,
    fix: "test it on its own platform",
  };
}

/** A file that is on disk and was left out is a mistake, whoever asks for it. */
function asNeverPromised(cause: Cause, { test, facts }: Failure): Cause {
  if (cause.lacks !== undefined && isLeftOut(cause.lacks, facts)) return cause;
  return {
    kind: "crash-on-load",
    fault: `incidental ${test.subject?.file}`,
    group: "incidental",
    circumstance: "not-promised",
    lacks: cause.lacks,
    item: test.subject?.file,
    message: (files) =>
      withHeadline(`a wildcard in "exports" also reaches ${files}, which Node cannot load`, test.error),
    fix: "nothing, unless consumers are meant to import them",
  };
}
