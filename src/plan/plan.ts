import { PkgtestError } from "../base/errors.js";
import { sha256 } from "../base/sha256.js";
import { dependenciesOf } from "../model/dependencies.js";
import type { Filters } from "../model/filters.js";
import { installScriptsOf } from "../model/install-scripts.js";
import type { Project } from "../model/project.js";
import { addScriptsOffProjects, checkTypesOncePerLayout } from "./checks.js";
import { admits, applyFilters, suitesOf } from "./filter.js";
import { buildMatrix, type MatrixSubject, type Resolver } from "./matrix.js";

export interface PlanSubject extends MatrixSubject {
  hasBindingGyp: boolean;
}

export function planProjects(subjects: PlanSubject[], resolver: Resolver, filters: Filters): Project[] {
  const matrix = buildMatrix(subjects, resolver);
  const scripted = new Set(subjects.filter(mayHaveInstallScripts).map(({ manifest }) => manifest.name));
  // The ids of the added projects can be asked for too, so that filter comes last.
  const filtered = applyFilters(matrix, { ...filters, projects: undefined });
  const projects = addScriptsOffProjects(checkTypesOncePerLayout(filtered), (name) => scripted.has(name)).filter(
    ({ id }) => admits(id, filters.projects),
  );
  if (projects.length === 0) {
    const aliases = [...new Set(matrix.map(({ manager }) => `${manager.name} ("${manager.alias}")`))];
    throw new PkgtestError(
      `The filters leave none of the ${matrix.length} planned projects.`,
      `The config has ${aliases.slice(0, 10).join(", ")}. Run "pkgtest list" without filters to see every project and suite.`,
    );
  }
  return projects.map((project, order) => ({ ...project, order }));
}

/** The same for every shard that follows the same plan. */
export function planHash(projects: Project[]): string {
  const rows = projects.map(({ id, node, managerVersion, checkedAs, entry }) => [
    id,
    node,
    managerVersion,
    checkedAs,
    suitesOf(entry),
  ]);
  return sha256(JSON.stringify(rows), 16);
}

/** Whether dependencies have any is known only once they are installed. */
function mayHaveInstallScripts({ manifest, hasBindingGyp }: PlanSubject): boolean {
  return dependenciesOf(manifest).length > 0 || Object.keys(installScriptsOf(manifest, hasBindingGyp)).length > 0;
}
