import { posix } from "node:path";
import { nodeOf } from "../../causes/audience.js";
import type { Cause, Failure, ReviewedCause } from "../../causes/cause.js";
import { lacksInWords, reasonFor, tarballLacks } from "../../causes/missing-file.js";
import { isAdapterFor, luckOf, undeclaredIn } from "../../causes/undeclared-dependency.js";
import { isDevDependency, packageNameOf } from "../../model/dependencies.js";
import { firstNodeIn, NEWER_METHODS } from "../../model/node-features.js";
import type { PackageFacts, ProjectResult, TestResult } from "../../model/report.js";
import { BREAKING } from "../../model/words.js";
import type { Need } from "../shared/needs.js";
import { failsFor, hasShipped } from "../shared/shown-by.js";

/** Nothing shows that the code is ever reached, unless a real test failed for the same. Its cause then speaks for both. */
export function explainNeed(failure: Failure, causesOf: (test: TestResult) => Cause[]): Cause[] {
  const { test, project } = failure;
  const need = test.observation as Need;
  const file = test.subject?.file ?? "";
  // Only the main project calls the package and holds its code against the last release's.
  const ofMain = failure.projects.flatMap((each) =>
    each.tests.filter(
      (other) => other.suite === "references" || (other.suite === "calls" && !hasShipped(other, each, failure.facts)),
    ),
  );
  const real = [...project.tests.filter(({ suite }) => suite !== "calls"), ...ofMain].find(
    (other) => other.status === "failed" && failsFor(need, file, other),
  );
  if (real) return causesOf(real).map((cause) => ({ ...cause, circumstance: "untested", secondary: true }));
  // Loading may have stopped sooner here, at a dependency that only this manager hides.
  const lacked = posix.join(posix.dirname(file), need.name);
  if (need.kind === "module" && need.name.startsWith(".") && isShownAmong(failure.projects, need, file))
    return [{ ...tarballLacks(lacked, failure.facts), circumstance: "untested", secondary: true }];
  return [later(need, file, failure)];
}

/** A package that is not declared and was found all the same, where no project has a layout that shows the fault. */
export function foundByLuck(facts: PackageFacts, projects: ProjectResult[]): ReviewedCause[] {
  const project = projects.findLast(({ tests }) => tests.some(isFound));
  if (!project || projects.some(({ layout, builtIn, tests }) => builtIn && layout === "pnp" && tests.length > 1))
    return [];
  return project.tests.filter(isFound).flatMap((test): ReviewedCause[] => {
    const [need, file] = [test.observation as Need, test.subject?.file ?? ""];
    const name = packageNameOf(need.name);
    const failsSomewhere = projects.some(({ tests }) =>
      tests.some((each) => each.name === test.name && each.status === "failed"),
    );
    if (failsSomewhere || isShownAmong(projects, need, file)) return [];
    const audience = {
      breaks: "Yarn PnP, and any project in which nothing else brings it",
      works: luckOf(name, projects),
    };
    if (!need.isAtLoad || isAdapterFor(name, test))
      return [{ ...later(need, file, { facts, project }), audience, projects: [] }];
    return [{ ...undeclaredIn(file, name, facts), level: "warning", hashedAs: "", audience, projects: [] }];
  });
}

function isFound({ check, status, observation }: TestResult): boolean {
  return check === "lazy-imports" && status === "passed" && !(observation as Need).name.startsWith(".");
}

/** By loading. A call that fails for it either speaks for both, or has shipped and leaves the word to this check. */
function isShownAmong(projects: ProjectResult[], need: Need, file: string): boolean {
  return projects.some(({ tests }) =>
    tests.some((test) => test.status === "failed" && test.suite !== "calls" && failsFor(need, file, test)),
  );
}

function later(need: Need, file: string, seen: Pick<Failure, "facts" | "project">): Cause {
  return {
    kind: "may-fail-later",
    level: "warning",
    fault: `later ${need.name} ${file}`,
    ...wordsFor(need, file, seen),
  };
}

function wordsFor(
  { kind, name, line }: Need,
  file: string,
  { facts, project }: Pick<Failure, "facts" | "project">,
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
    const since = firstNodeIn(NEWER_METHODS.get(name) ?? "*");
    return {
      group: `later method ${since}`,
      item: `${name} ${place}`,
      message: (names) => `the code calls ${names}, which Node ${nodeOf(project, [])} does not have`,
      fix: `do without it, or raise engines.node to ${since}${BREAKING}`,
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
