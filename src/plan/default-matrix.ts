// The default Nodes are many, and a fault seldom needs both one Node and one manager. So only the newest LTS has every manager.
import { groupBy } from "../base/lists.js";
import type { ManagerName } from "../model/names.js";
import type { Project } from "../model/project.js";

/** For the built-in checks of one package, before their variants. */
const MOST_PROJECTS = 10;
/** Most consumers have npm. After it come those whose way of loading depends most on Node. */
const PREFERRED: ManagerName[] = ["npm", "yarn-berry", "pnpm", "yarn-v1", "bun"];

/** Each other Node keeps one manager, and the oldest as many as fit. A project that `named` has by its id always stays. */
export function withFewerManagers(projects: Project[], named: readonly string[] = []): Project[] {
  const rank = ({ manager, skipped }: Project): number => PREFERRED.indexOf(manager.name) + (skipped ? 10 : 0);
  const kept = groupBy(projects, ({ packageName, entryIndex }) => `${entryIndex} ${packageName}`).flatMap((all) => {
    const inOrder = all.toSorted((a, b) => rank(a) - rank(b));
    const firsts = new Map(groupBy(inOrder, ({ node }) => node).map(([{ node, manager }]) => [node, manager]));
    const needed = all.filter(({ nodeRole, node, manager }) => !nodeRole || firsts.get(node) === manager);
    const others = inOrder.filter((project) => !needed.includes(project));
    const ofOldest = others.filter(({ nodeRole }) => nodeRole === "oldest");
    if (all[0].entry.checks.length > 0)
      return [...needed, ...ofOldest.slice(0, Math.max(0, MOST_PROJECTS - needed.length))];
    return [...needed, ...ofOldest, ...others.filter(({ nodeRole }) => nodeRole === "pinned")];
  });
  const isKept = new Set(kept);
  return projects.filter((project) => isKept.has(project) || named.includes(project.id));
}
