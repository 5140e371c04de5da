// Whether the last release fails in the same way: in the same project and the same test, with every one of the errors.
import { distinct } from "../base/lists.js";
import { sha256 } from "../base/sha256.js";
import { type Cause, type Failure, FRESH_SIBLINGS, identityOf, NEWER_NODE } from "../causes/cause.js";
import { steady } from "../causes/fault-id.js";
import { checkOf } from "../checks/index.js";
import type { ProjectResult, TestResult } from "../model/report.js";

/** One cause, seen in one failed test or in a review of the projects. */
export interface Seen {
  cause: Cause;
  projects: ProjectResult[];
  failure?: Pick<Failure, "test" | "project">;
}

/** Stands for all the errors of a test. */
const WHOLE = "every error";

/** The marks of what is wrong in both releases, as the report keeps them. Both have the same project ids. */
export function marksInBoth(ours: Seen[], last: Seen[]): string[] {
  const errorsOfLast = new Map<string, Set<string>>();
  const placeOf = (project: ProjectResult, test: TestResult): string =>
    project.builtIn && checkOf(test)?.movesErrors ? `${project.id} ${test.suite}` : markOf(project, test);
  for (const { project, test } of distinct(last.flatMap(({ failure }) => failure ?? []))) {
    const errors = errorsOfLast.get(placeOf(project, test)) ?? new Set();
    for (const error of errorsOf(test, project)) errors.add(steady(error));
    errorsOfLast.set(placeOf(project, test), errors);
  }
  const ofTests = distinct(ours.flatMap(({ failure }) => failure ?? [])).flatMap(({ project, test }) => {
    const before = errorsOfLast.get(placeOf(project, test));
    const errors = errorsOf(test, project).map(steady);
    const old = errors.filter((error) => before?.has(error));
    const marked = before && old.length === errors.length ? [WHOLE] : old;
    return marked.map((error) => markOf(project, test, error));
  });
  const reviewed = (all: Seen[]): string[] => all.filter(({ failure }) => !failure).flatMap(marksOfReviewed);
  const ofLast = new Set(reviewed(last));
  return distinct([...ofTests, ...reviewed(ours).filter((mark) => ofLast.has(mark))]).sort();
}

/** `all` is all that was seen of the package. */
export function shippedAmong(all: Seen[], marks: string[]): (seen: Seen) => boolean {
  const known = new Set(marks);
  const explained = new Map<TestResult, Set<string>>();
  for (const { cause, failure } of all) {
    if (failure)
      explained.set(failure.test, new Set([...(explained.get(failure.test) ?? []), ...(cause.errors ?? [])]));
  }
  return (seen) => {
    const { cause, failure } = seen;
    if (!failure) return marksOfReviewed(seen).every((mark) => known.has(mark));
    const { project, test } = failure;
    const isOld = (error: string): boolean => known.has(markOf(project, test, steady(error)));
    if (isOld(WHOLE)) return true;
    // A new error that no other cause tells of may be hiding behind this one.
    const untold = (): string[] => errorsOf(test, project).filter((error) => !explained.get(test)?.has(error));
    return (cause.errors?.every(isOld) ?? false) && untold().every(isOld);
  };
}

function markOf({ id }: ProjectResult, test: TestResult, error = ""): string {
  return sha256(JSON.stringify([id, steady(identityOf(test)), error]), 12);
}

function marksOfReviewed({ cause: { fault, errors = [""] }, projects }: Seen): string[] {
  const ids = projects.length > 0 ? projects.map(({ id }) => id) : [""];
  return ids.flatMap((id) => errors.map((error) => sha256(JSON.stringify([id, steady(fault), steady(error)]), 12)));
}

/** What went wrong in a failed test, without what differs from run to run or moves with a line of the package. */
function errorsOf(test: TestResult, { builtIn }: ProjectResult): string[] {
  const { error, exitCode, limit, timedOut, endedSandbox, runningScripts, retries = [] } = test;
  if (limit || timedOut || endedSandbox) return [JSON.stringify([limit, timedOut, endedSandbox, runningScripts])];
  const thrown = error && [error.name, error.code, withoutPlaces(error.message), error.place, error.problem];
  const listed = builtIn || test.suite === "install" ? checkOf(test)?.errorsOf?.(test) : undefined;
  if (listed && !thrown && listed.length > 0) return listed;
  const cures = retries.flatMap((retry) =>
    retry.confirmed && ![NEWER_NODE, FRESH_SIBLINGS].includes(retry.with) ? retry.with : [],
  );
  // Two assertions of a user's test can begin with the same line, so there all that it printed counts.
  const printed = listed ?? (builtIn && thrown ? "" : withoutPlaces(test.output));
  return [JSON.stringify([thrown, exitCode, cures, printed])];
}

function withoutPlaces(text: string): string {
  return text
    .replace(/^\s+at .*(\/node_modules\/|node:).*\n?/gm, "")
    .replace(/(?:file:\/\/)?\/sandbox\/\S*\/node_modules\/(\S*?)(:\d+)*(?=[\s)'",]|$)/g, "$1")
    .replace(/\b\d+(\.\d+)? ?m?s\b|duration_ms:? [\d.]+|\d{4}-\d\d-\d\dT[\d:_.]+Z/g, "");
}
