import { PkgtestError } from "../base/errors.js";
import type { Config, Downstream, Entry, ManagerChoice } from "../model/config.js";
import { isGitUrl } from "../model/git-url.js";
import { DEFAULT_ALIAS, type Layout, type ModuleType } from "../model/names.js";
import type { Manifest } from "../model/package.js";
import type { Project } from "../model/project.js";
import type { NodeRole, NodeVersions } from "./node-versions.js";

const MOST_PROJECTS = 5000;

export interface MatrixSubject {
  manifest: Manifest;
  config: Config;
  /** Takes the place of its name in a review that has several versions of it. */
  label?: string;
  /** Only the package.json that its build writes says what is published, so `manifest` is replaced once it is packed. */
  isNamedByBuild?: boolean;
  rootTools?: Project["rootTools"];
}

/** What its projects have as their package. */
export function nameOf({ label, manifest }: MatrixSubject): string {
  return label ?? manifest.name;
}

/** What the matrix needs to know about published versions. */
export interface Resolver {
  nodes: NodeVersions;
  manager(choice: ManagerChoice, node: string): { version: string; layout: Layout; skipped?: string };
}

/** Refuses a matrix that is too large, before anything is resolved or built for it. */
export function checkMatrixSize(
  subjects: MatrixSubject[],
  nodeCount: (entry: Entry, subject: MatrixSubject) => number,
): void {
  let size = 0;
  for (const subject of subjects) {
    for (const entry of subject.config.entries) {
      size +=
        nodeCount(entry, subject) *
        entry.packageManagers.length *
        (entry.checks.length > 0 || entry.downstream ? 1 : entry.moduleTypes.length);
    }
  }
  if (size <= MOST_PROJECTS) return;
  throw new PkgtestError(
    `The matrix has ${size.toLocaleString("en")} projects, and the limit is ${MOST_PROJECTS.toLocaleString("en")}.`,
    "List fewer Node versions, managers or entries, or split them over several configs.",
  );
}

/** One project for each package × entry × Node version × manager × module type. The built-in checks share one for both types. */
export function buildMatrix(subjects: MatrixSubject[], resolver: Resolver): Project[] {
  const nodesOf = (entry: Entry, { manifest, config }: MatrixSubject): [string, NodeRole | undefined][] => {
    const engines = manifest.engines?.node;
    if (entry.node) return resolver.nodes.resolve(entry.node, engines).map((node) => [node, undefined]);
    // An image of the user's that names one Node has no other. Their own tests may need tools that the lowest cannot run.
    const hasOneNode = config.sandbox.image?.includes("{node}") === false;
    const leftOut = hasOneNode ? ["lowest", "maintained"] : entry.checks.length > 0 ? [] : ["lowest"];
    return [...resolver.nodes.defaults(engines, config.nodePins)].filter(([, role]) => !leftOut.includes(role ?? ""));
  };
  checkMatrixSize(subjects, (entry, subject) => nodesOf(entry, subject).length);

  const projects: Project[] = [];
  const uniqueId = createIdMaker();
  for (const subject of subjects) {
    const { manifest, config } = subject;
    const packageName = nameOf(subject);
    const hasManyEntries = config.entries.filter(({ downstream }) => !downstream).length > 1;
    for (const [entryIndex, entry] of config.entries.entries()) {
      const { downstream } = entry;
      // A workspace's packages share one config, and some have nothing to test.
      const hasNoTests =
        downstream?.kind === "own-tests" && !downstream.run && !manifest.scripts?.test && subjects.length > 1;
      const nodes = nodesOf(entry, subject).slice(downstream ? -1 : 0);
      const variants: ModuleType[][] =
        entry.checks.length > 0 || downstream ? [entry.moduleTypes] : entry.moduleTypes.map((type) => [type]);
      for (const [node, nodeRole] of nodes) {
        const nodeSpec = resolver.nodes.shortestSpec(node, manifest.engines?.node);
        for (const manager of entry.packageManagers) {
          const { version: managerVersion, layout, skipped } = resolver.manager(manager, node);
          const hasTwin = entry.packageManagers.some((other) => other !== manager && other.name === manager.name);
          for (const checkedAs of variants) {
            const moduleType = checkedAs.includes("esm") ? "esm" : "commonjs";
            const id = uniqueId([
              subjects.length > 1 && packageName,
              downstream ? nameInId(downstream) : hasManyEntries && `entry${entryIndex}`,
              `node${nodeSpec}`,
              !downstream && manager.name,
              hasTwin && (manager.alias === DEFAULT_ALIAS ? manager.version : manager.alias),
              variants.length > 1 && moduleType,
            ]);
            const selectedBy = [
              ...(subjects.length > 1 ? ["--workspace", manifest.name] : []),
              ...(config.entries.length > 1 && !downstream ? ["--entry", String(entryIndex)] : []),
              // With --node, it would be a Node that the user has asked for, on which a failure is an error.
              ...(nodeRole === "lowest" ? [] : ["--node", nodeSpec]),
              ...(downstream || nodeRole === "lowest" ? ["--project", id] : ["--pkg-manager", manager.name]),
              ...(hasTwin ? ["--pkg-manager-alias", manager.alias] : []),
              ...(variants.length > 1 ? ["--mod-type", moduleType] : []),
            ];
            projects.push({
              id,
              order: projects.length,
              packageName,
              entryIndex,
              entry,
              selectedBy,
              node,
              ...(nodeRole && !downstream && { nodeRole }),
              ...(subject.rootTools && { rootTools: subject.rootTools }),
              manager,
              managerVersion,
              layout,
              skipped: hasNoTests ? 'it has no "test" script' : skipped,
              moduleType,
              checkedAs,
              installScripts: entry.installScripts ?? true,
            });
          }
        }
      }
    }
  }
  return projects;
}

function nameInId({ kind, name }: Downstream): string {
  if (kind === "own-tests") return kind;
  return `${kind}-${isGitUrl(name) ? name.replace(/^[^#]*?([^/:#]+?)(\.git)?(#|$)/, "$1-") : name}`;
}

function createIdMaker(): (parts: (string | false)[]) => string {
  const taken = new Set<string>();
  return (parts) => {
    const slug = parts
      .filter(Boolean)
      .join("-")
      .toLowerCase()
      .replace(/[^a-z0-9.]+/g, "-")
      .replace(/^[.-]+|[.-]+$/g, "")
      .slice(0, 150);
    let id = slug;
    for (let copy = 2; taken.has(id); copy++) id = `${slug}-${copy}`;
    taken.add(id);
    return id;
  };
}
