import { PkgtestError } from "../base/errors.js";
import { sha256 } from "../base/sha256.js";
import type { Filters } from "../model/filters.js";
import type { Project } from "../model/project.js";
import { spreadChecks } from "./checks.js";
import { withFewerManagers } from "./default-matrix.js";
import { admits, applyFilters, suitesOf } from "./filter.js";
import { buildMatrix, type MatrixSubject, nameOf, type Resolver } from "./matrix.js";

export interface PlanSubject extends MatrixSubject {
  hasBindingGyp: boolean;
  /** A package that is reviewed has one project, and no variant. */
  reviewed?: object;
}

export function planProjects(subjects: PlanSubject[], resolver: Resolver, filters: Filters): Project[] {
  const matrix = buildMatrix(subjects, resolver);
  const byName = new Map(subjects.filter(({ reviewed }) => !reviewed).map((subject) => [nameOf(subject), subject]));
  // The ids of the added projects can be asked for too, so that filter comes last.
  const filtered = withFewerManagers(applyFilters(matrix, { ...filters, projects: undefined }), filters.projects);
  const projects = spreadChecks(filtered, (name) => byName.get(name)).filter(({ id }) => admits(id, filters.projects));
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
  const rows = projects.map(({ id, node, managerVersion, checkedAs, entry, expectedMs }) => [
    id,
    node,
    managerVersion,
    checkedAs,
    suitesOf(entry),
    ...(expectedMs === undefined ? [] : [expectedMs]),
  ]);
  return sha256(JSON.stringify(rows), 16);
}
