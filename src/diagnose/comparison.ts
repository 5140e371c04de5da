// What the results of two releases say of each other, as the report keeps it.

import { distinct } from "../base/lists.js";
import { identityOf } from "../causes/cause.js";
import { faultId } from "../causes/fault-id.js";
import type { Origins } from "../checks/check.js";
import { CHECKS } from "../checks/index.js";
import type { Difference } from "../checks/shared/uses/differences.js";
import type { ModuleType } from "../model/names.js";
import type { Tarball } from "../model/package.js";
import { hashedNamesAmong } from "../model/package-files.js";
import type { Comparison, PackageFacts, ProjectResult } from "../model/report.js";
import { listOf } from "../model/words.js";
import { sightingsOf } from "./findings.js";
import { marksInBoth } from "./shipped.js";

/** One release. The results of both have the same project ids. */
export interface Side {
  tarball: Pick<Tarball, "manifest" | "files" | "sizes">;
  facts: PackageFacts;
  results: ProjectResult[];
  loadsOnNode?: string;
  differences?: Difference[];
  origins?: Origins[];
}

/** The one project in which the two releases' exports are compared. */
export interface MainProject {
  id: string;
  checkedAs: ModuleType[];
}

export type Compared = Pick<PackageFacts, "comparedWith" | "comparison" | "notCompared">;

const MOST_LISTED = 200;
const NO_AUDIT = { installScripts: [], filesWritten: [], secretAccess: [] };

/** The ids of the projects in which the last release must run too. */
export function projectsToCompare({ facts, results }: Side, main: MainProject | undefined): string[] {
  const faulted = sightingsOf(facts, results).flatMap(({ projects }) => projects.map(({ id }) => id));
  return distinct([...(main ? [main.id] : []), ...faulted]);
}

export function compareReleases(
  ours: Side,
  last: Side,
  main: MainProject | undefined,
  { bump, planned }: Pick<Comparison, "bump" | "planned">,
): Compared {
  const comparedWith = { name: last.facts.name, version: last.facts.version };
  const resultOf = (list: ProjectResult[], id: string | undefined) => list.find((result) => result.id === id);
  const isInstalled = (result: ProjectResult | undefined): boolean => result?.tests[0]?.status === "passed";
  const usable = last.results.filter(
    (result) =>
      !result.error && !result.stopped && (isInstalled(result) || !isInstalled(resultOf(ours.results, result.id))),
  );
  const unusable = last.results.filter((result) => !usable.includes(result));
  const notCompared = whyNotCompared(comparedWith, unusable, usable.length > 0);
  if (notCompared && usable.length === 0) return { notCompared };

  const releaseOf = ({ tarball, facts, results, loadsOnNode, differences, origins }: Side, check: string) => ({
    ...tarball,
    inspection: facts.inspections?.[check],
    tests: resultOf(results, main?.id)?.tests ?? [],
    moduleTypes: main?.checkedAs ?? [],
    installed: resultOf(results, main?.id)?.installed ?? [],
    installScripts: resultOf(results, main?.id)?.audit.installScripts ?? [],
    behaviour: resultOf(results, main?.id)?.behaviour ?? [],
    loadsOnNode,
    differences,
    origins,
  });
  const isComparable = main && isInstalled(resultOf(usable, main.id));
  const changes = (isComparable ? CHECKS : []).map(
    ({ name, compare }) => [name, compare?.(releaseOf(ours, name), releaseOf(last, name)) ?? []] as const,
  );
  const worked = usable.flatMap(({ id, tests }) => {
    const failed = new Set(
      resultOf(ours.results, id)
        ?.tests.filter(({ status }) => status === "failed")
        .map(identityOf),
    );
    return tests.filter((test) => test.status === "passed" && failed.has(identityOf(test))).map(identityOf);
  });
  // Where it had no need to be installed, what is in its tarball still counts.
  const seen =
    usable.length > 0 ? usable : ours.results.map((result) => ({ ...result, tests: [], network: [], audit: NO_AUDIT }));
  const ofLast = sightingsOf(last.facts, seen);
  const told = CHECKS.flatMap(({ summarise }, place) => summarise?.(changes[place]?.[1] ?? [], ours.facts.name) ?? []);
  const listed = (wanted: string): string[] | undefined =>
    isComparable
      ? distinct(told.flatMap(({ type, text }) => (type === wanted ? text : []))).slice(0, MOST_LISTED)
      : undefined;
  const comparison: Comparison = {
    bump,
    planned,
    projects: usable.map(({ id }) => id),
    faults: distinct(ofLast.map(({ cause }) => faultId(cause))).sort(),
    shipped: marksInBoth(sightingsOf(ours.facts, ours.results), ofLast),
    worked: distinct(worked).sort(),
    changes: Object.fromEntries(changes.filter(([, list]) => list.length > 0)),
    gained: isComparable
      ? CHECKS.flatMap(({ name, gains }) => gains?.(releaseOf(ours, name), releaseOf(last, name)) ?? []).slice(
          0,
          MOST_LISTED,
        )
      : undefined,
    lost: listed("lost"),
    changed: listed("changed"),
    noticed: listed("noticed"),
    added: filesOnlyIn(ours.tarball, last.tarball),
    removed: filesOnlyIn(last.tarball, ours.tarball),
  };
  return { comparedWith, comparison, notCompared };
}

function whyNotCompared(
  { name, version }: { name: string; version: string },
  unusable: ProjectResult[],
  isPartly: boolean,
): string | undefined {
  const [first] = unusable;
  if (!first) return undefined;
  const where = isPartly ? ` in ${listOf(unusable.map(({ id }) => id))}` : "";
  if (first.error || first.stopped)
    return `${name}@${version} could not be tested${where}. ${first.error?.message ?? ""}`.trim();
  return `${name}@${version} could not be installed${where}. Its log is ${first.tests[0]?.log}.`;
}

function filesOnlyIn({ files }: Side["tarball"], other: Side["tarball"]): Comparison["added"] {
  const only = files.filter((file) => !other.sizes.has(file));
  // Renamed chunks say least, so they are the first to be left off the list.
  const hashed = hashedNamesAmong(only, other.files);
  const listed = only.toSorted((a, b) => Number(hashed.has(a)) - Number(hashed.has(b)));
  return { count: only.length, files: listed.slice(0, MOST_LISTED) };
}
