// How the built-in checks are spread over the projects that the filters left.
import semver from "semver";
import { ONCE_PER_LAYOUT } from "../checks/index.js";
import type { Manifest } from "../model/package.js";
import type { Project } from "../model/project.js";
import { VARIANT_NAMES, VARIANTS, variantId } from "../model/variants.js";
import { suitesOf } from "./filter.js";

/** What such a check finds does not depend on Node or the manager, so one project of each layout runs it. */
export function checkOncePerLayout(projects: Project[]): Project[] {
  const chosen = newestOfEach(projects, (project) => project.entry.checks.some(isPerLayout) && project.layout);
  return projects
    .map((project) => (chosen.has(project) ? project : withoutPerLayoutChecks(project)))
    .filter(({ entry }) => suitesOf(entry).length > 0);
}

/** Each variant is a copy of one project: npm's where there is one, on the newest Node. */
export function addVariants(
  projects: Project[],
  subjectOf: (packageName: string) => { manifest: Manifest; hasBindingGyp: boolean } | undefined,
): Project[] {
  const npmFirst = projects.toSorted((a, b) => Number(b.manager.name === "npm") - Number(a.manager.name === "npm"));
  const copies = VARIANT_NAMES.flatMap((variant) => {
    const { mayMatter, install } = VARIANTS[variant];
    const copied = newestOfEach(npmFirst, ({ entry, packageName }) => {
      const subject = subjectOf(packageName);
      return entry.checks.some((check) => !isPerLayout(check)) && subject !== undefined && mayMatter(subject, entry);
    });
    return [...copied].map((project) => ({
      ...withoutPerLayoutChecks(project),
      id: variantId(project.id, variant),
      installScripts: install.installScripts ?? project.installScripts,
      variant,
    }));
  });
  return [...projects, ...copies];
}

export function isPerLayout(check: string): boolean {
  return ONCE_PER_LAYOUT.includes(check);
}

/** Of each group within an entry, the first project on the newest Node. `groupOf` gives false to leave one out. */
function newestOfEach(projects: Project[], groupOf: (project: Project) => string | boolean): Set<Project> {
  const newest = new Map<string, Project>();
  for (const project of projects) {
    const group = !project.skipped && groupOf(project);
    const key = JSON.stringify([project.packageName, project.entryIndex, group]);
    const rival = newest.get(key);
    if (group && (!rival || semver.gt(project.node, rival.node))) newest.set(key, project);
  }
  return new Set(newest.values());
}

function withoutPerLayoutChecks(project: Project): Project {
  return {
    ...project,
    entry: { ...project.entry, checks: project.entry.checks.filter((check) => !isPerLayout(check)) },
  };
}
