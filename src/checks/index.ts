// What the rest of pkgtest knows of the checks, all of it derived from their table.
import { SHARED_KINDS } from "../causes/index.js";
import type { ProjectSpec } from "../model/project.js";
import type { TestResult } from "../model/report.js";
import type { Check, ImageNeeds } from "./check.js";
import * as table from "./table.js";

/**
 * In the order in which they run. Code that only loads goes before a bin, which may change the project, and a check that
 * installs tools goes last, since they would hide undeclared dependencies from the others.
 */
export const CHECKS: Check[] = Object.values<Check>(table).sort((a, b) => (a.order ?? 0) - (b.order ?? 0));

/** Every kind of finding, in words. Findings of one severity are listed in this order. */
export const TITLES: Record<string, string> = Object.assign(
  {},
  ...CHECKS.filter(({ order = 0 }) => order < 0).map(({ kinds }) => kinds),
  SHARED_KINDS,
  ...CHECKS.map(({ kinds }) => kinds),
);

/** The suites that not every project runs. */
export const RUNS_IN: ReadonlyMap<string, Check["runsIn"]> = new Map(
  CHECKS.flatMap(({ suite, runsIn }) => (suite && runsIn ? [[suite, runsIn]] : [])),
);

/** What the checks that run in a project need of its image. */
export function imageNeedsOf(project: ProjectSpec): ImageNeeds {
  const running = CHECKS.filter(({ suite }) => suite && project.entry.checks.includes(suite));
  const needs = running.flatMap((check) => check.imageNeeds?.(project).browser ?? []);
  return { browser: needs.includes("required") ? "required" : needs[0] };
}

/** A bin test of the user's own is explained as the built-in one is, since their suites share a name. */
export function checkOf({ check, suite }: Pick<TestResult, "check" | "suite">): Check | undefined {
  return CHECKS.find(({ name }) => name === (check ?? suite));
}
