// How the built-in checks are spread over the projects that the filters left.
import semver from "semver";
import { RUNS_IN } from "../checks/index.js";
import type { Manifest } from "../model/package.js";
import type { Project } from "../model/project.js";
import { VARIANT_NAMES, VARIANTS, variantId } from "../model/variants.js";
import { suitesOf } from "./filter.js";

type SubjectOf = (packageName: string) => { manifest: Manifest; hasBindingGyp: boolean } | undefined;

const OF_VARIANTS = VARIANT_NAMES.map((name) => VARIANTS[name].suite);

/** Gives each project the checks that it must run, and adds the variants. */
export function spreadChecks(projects: Project[], subjectOf: SubjectOf): Project[] {
  // Most consumers have npm, and some tools cannot read PnP.
  const rank = ({ manager, layout }: Project): number => (manager.name === "npm" ? 0 : layout === "pnp" ? 2 : 1);
  const preferred = projects.toSorted((a, b) => rank(a) - rank(b));
  const mains = newestOfEach(preferred, ({ entry }) => entry.checks.length > 0);
  const ofLayouts = newestOfEach(preferred, ({ entry, layout }) => entry.checks.length > 0 && layout);
  const spread = projects.map((project) => {
    const runs = (check: string): boolean => {
      const scope = RUNS_IN.get(check);
      return scope ? (scope === "each-layout" ? ofLayouts : mains).has(project) : isForEveryProject(check);
    };
    return { ...withChecks(project, runs), ...(project.entry.checks.length > 0 && { isMain: mains.has(project) }) };
  });
  return [...spread.filter(({ entry }) => suitesOf(entry).length > 0), ...variantsOf(preferred, subjectOf)];
}

export function isForEveryProject(check: string): boolean {
  return !RUNS_IN.has(check) && !OF_VARIANTS.includes(check);
}

/** Each variant is a copy of one project, on the newest Node. */
function variantsOf(projects: Project[], subjectOf: SubjectOf): Project[] {
  return VARIANT_NAMES.flatMap((variant) => {
    const { mayMatter, install, suite, notWith = [] } = VARIANTS[variant];
    const runs = suite ? (check: string): boolean => check === suite : isForEveryProject;
    const copied = newestOfEach(projects, ({ entry, manager, packageName }) => {
      const subject = subjectOf(packageName);
      return entry.checks.some(runs) && !notWith.includes(manager.name) && !!subject && mayMatter(subject, entry);
    });
    return [...copied].map((project) => ({
      ...withChecks(project, runs),
      id: variantId(project.id, variant),
      installScripts: install.installScripts ?? project.installScripts,
      variant,
    }));
  });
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

function withChecks(project: Project, isKept: (check: string) => boolean): Project {
  return { ...project, entry: { ...project.entry, checks: project.entry.checks.filter(isKept) } };
}
