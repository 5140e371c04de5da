// Says for whom something breaks or works, in as few words as the matrix allows.
import { managerTitle } from "../model/names.js";
import type { ProjectResult } from "../model/report.js";
import { VARIANTS } from "../model/variants.js";
import { listOf } from "../model/words.js";

/** "Yarn PnP, on Node 18 and 26". `all` is every project that could have shown it. */
export function audienceOf(some: ProjectResult[], all: ProjectResult[]): string {
  const nodesByManager = new Map<string, string[]>();
  for (const project of some.toSorted((a, b) => a.node.localeCompare(b.node, "en", { numeric: true }))) {
    const manager = managerOf(project, some, all);
    nodesByManager.set(manager, [...(nodesByManager.get(manager) ?? []), nodeOf(project, all)]);
  }
  const managersByNodes = new Map<string, string[]>();
  for (const manager of new Set(some.map((project) => managerOf(project, some, all)))) {
    const nodes = listOf(nodesByManager.get(manager) ?? []);
    managersByNodes.set(nodes, [...(managersByNodes.get(nodes) ?? []), manager]);
  }
  return [...managersByNodes].map(([nodes, managers]) => `${managers.join(", ")}, on Node ${nodes}`).join("; ");
}

/** The major, unless it is the lowest Node, or the matrix has two other versions of it. */
export function nodeOf({ node, lowestNode }: ProjectResult, all: ProjectResult[]): string {
  const major = node.split(".")[0] ?? node;
  const hasTwin = all.some((other) => !other.lowestNode && other.node !== node && other.node.startsWith(`${major}.`));
  return lowestNode || hasTwin ? node : major;
}

/** The manager, with whatever sets this project apart from one of the same manager and Node that fared otherwise. */
function managerOf(project: ProjectResult, some: ProjectResult[], all: ProjectResult[]): string {
  if (project.downstream) return project.downstream.name;
  const name = managerTitle(project.packageManager, project.layout);
  const twins = all.filter(
    (other) =>
      other.packageManager === project.packageManager &&
      other.layout === project.layout &&
      other.node === project.node &&
      !some.includes(other),
  );
  const variant = project.variant ?? (project.installScripts ? undefined : "no-scripts");
  const alike = twins.filter(
    (twin) => twin.variant === project.variant && twin.installScripts === project.installScripts,
  );
  if (variant && alike.length < twins.length) return `${name} ${VARIANTS[variant].title}`;
  if (alike.some((twin) => twin.packageManagerVersion !== project.packageManagerVersion)) {
    return `${name} (${project.packageManagerVersion})`;
  }
  if (alike.some((twin) => twin.moduleType !== project.moduleType)) {
    return `${name} (${project.moduleType === "esm" ? "ESM" : "CommonJS"})`;
  }
  return name;
}
