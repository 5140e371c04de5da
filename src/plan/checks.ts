// How the built-in checks are spread over the projects that the filters left.
import semver from "semver";
import type { Project } from "../model/project.js";
import { suitesOf } from "./filter.js";

/** What `tsc` finds depends on the layout, not on Node or the manager, so one project of each layout runs it. */
export function checkTypesOncePerLayout(projects: Project[]): Project[] {
  const chosen = newestOfEach(projects, (project) => project.entry.checks.includes("types") && project.layout);
  return projects
    .map((project) => (chosen.has(project) ? project : withoutTypes(project)))
    .filter(({ entry }) => suitesOf(entry).length > 0);
}

/** Most managers now block install scripts, so the checks also run once without them, where there may be any. */
export function addScriptsOffProjects(
  projects: Project[],
  mayHaveScripts: (packageName: string) => boolean,
): Project[] {
  const npmFirst = projects.toSorted((a, b) => Number(b.manager.name === "npm") - Number(a.manager.name === "npm"));
  const models = newestOfEach(
    npmFirst,
    ({ entry, packageName }) =>
      entry.installScripts === undefined &&
      entry.checks.some((check) => check !== "types") &&
      mayHaveScripts(packageName),
  );
  const twins = [...models].map((model) => ({
    ...withoutTypes(model),
    id: `${model.id}-no-scripts`,
    installScripts: false,
    onlyIfInstallScripts: true,
  }));
  return [...projects, ...twins];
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

function withoutTypes(project: Project): Project {
  return { ...project, entry: { ...project.entry, checks: project.entry.checks.filter((check) => check !== "types") } };
}
