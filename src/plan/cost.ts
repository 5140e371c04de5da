import { distinct, groupBy } from "../base/lists.js";
import type { ManagerName } from "../model/names.js";
import type { Project } from "../model/project.js";
import { VARIANTS } from "../model/variants.js";
import { isForEveryProject } from "./checks.js";

/** Rough seconds. Only the order that they give matters. */
const INSTALL_COST: Record<ManagerName, number> = { npm: 1.2, pnpm: 1, "yarn-v1": 1.3, "yarn-berry": 2, bun: 0.5 };

const DOWNSTREAM_COST = 30;

/** Longest first, so that no long project starts when the others are ending. Conditional ones wait for the rest. */
export function longestFirst(projects: Project[]): Project[] {
  return projects.toSorted((a, b) => costOf(b) - costOf(a) || a.order - b.order);
}

/**
 * The order in which projects start. Of those that run test files as one module type, the first checks their types for
 * all, and that takes nearly twice as long under PnP.
 */
export function startingOrder(projects: Project[]): Project[] {
  const sorted = longestFirst(projects);
  const compiling = sorted.filter(
    ({ entry, skipped, variant }) =>
      !skipped && !variant && entry.fileTests?.runWith.some((name) => name === "node" || name === "ts-node"),
  );
  const leaders = groupBy(compiling, (each) => `${each.packageName} ${each.entryIndex} ${each.moduleType}`).flatMap(
    (group) => (group[0].layout === "pnp" && group.find(({ layout }) => layout !== "pnp")) || [],
  );
  return distinct([...leaders, ...sorted]);
}

export function costOf({ entry, manager, skipped, variant, expectedMs }: Project): number {
  if (skipped) return 0;
  if (expectedMs !== undefined && !variant) return expectedMs / 1000;
  if (entry.downstream) return DOWNSTREAM_COST;
  if (variant && VARIANTS[variant].matters) return 0.1;
  const runners = entry.fileTests?.runWith.length ?? 0;
  const suites =
    entry.checks.filter((check) => !isForEveryProject(check)).length * 3 + runners + entry.scriptTests.length * 0.3;
  return INSTALL_COST[manager.name] * (1 + suites);
}
