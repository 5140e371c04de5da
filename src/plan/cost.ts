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
