// Gives the causes of one failed test: its circumstances first, then what its check makes of it.

import { type Cause, type Failure, firstOf, identityOf, isRegression } from "../causes/cause.js";
import { withHeadline } from "../causes/errors.js";
import { LOADING_RULES, PACKAGING_RULES } from "../causes/index.js";
import { isLeftOut } from "../causes/missing-file.js";
import { outsideEngines } from "../causes/node-version.js";
import { testFailed } from "../causes/test-failed.js";
import { toolBug } from "../causes/tool-bug.js";
import { unreleasedSibling } from "../causes/unreleased-sibling.js";
import { checkOf } from "../checks/index.js";
import type { TestResult } from "../model/report.js";
import { cutShort } from "./cut-short.js";
import { onLowestNode } from "./lowest-node.js";
import { variantNeed } from "./variants.js";

/** Never empty. */
export function causesOf(failure: Failure): Cause[] {
  return failure.project.lowestNode ? onLowestNode(failure, inAnyProject) : inAnyProject(failure);
}

function inAnyProject(failure: Failure): Cause[] {
  const { test } = failure;
  const explain = checkOf(test)?.explain;
  const ofCheck = (): Cause[] =>
    explain
      ? explain(failure, (other: TestResult) => causesOf({ ...failure, test: other, runs: runsOf(other, failure) }))
      : firstOf([...PACKAGING_RULES, ...LOADING_RULES], failure);
  const causes = firstOf(
    [otherSystem, unreleasedSibling, variantNeed, cutShort, toolBug, outsideEngines, ofCheck, testFailed],
    failure,
  );
  const { role, isInternal } = test.subject ?? {};
  if (role !== "incidental" && !isInternal) return causes;
  return causes.map((cause) => {
    // A file that is on disk and was left out is a mistake, whoever asks for it.
    if (cause.lacks !== undefined && isLeftOut(cause.lacks, failure.facts)) return cause;
    return isInternal || isRegression(failure) ? { ...cause, isUnpromised: true } : asNeverPromised(cause, failure);
  });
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

function asNeverPromised(cause: Cause, { test }: Failure): Cause {
  return {
    kind: "crash-on-load",
    fault: `incidental ${test.subject?.file}`,
    group: "incidental",
    level: "note",
    lacks: cause.lacks,
    item: test.subject?.file,
    message: (files) =>
      withHeadline(`a wildcard in "exports" also reaches ${files}, which Node cannot load`, test.error),
    fix: "nothing, unless consumers are meant to import them",
  };
}
