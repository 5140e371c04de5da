import type { Entry } from "../model/config.js";
import type { Filters } from "../model/filters.js";
import type { Project } from "../model/project.js";

/** The projects that the filters leave, each with only the suites that they leave. */
export function applyFilters(projects: Project[], filters: Filters): Project[] {
  return projects.flatMap((project) => {
    const { manager, entryIndex, id, moduleType } = project;
    const wantsType = (type: string): boolean => admits(type, filters.moduleTypes, filters.noModuleTypes);
    const checkedAs = project.checkedAs.filter(wantsType);
    const entry = filterSuites(project.entry, filters);
    const isKept =
      admits(manager.name, filters.packageManagers, filters.noPackageManagers) &&
      admits(manager.alias, filters.pkgManagerAlias, filters.noPkgManagerAlias) &&
      admits(entryIndex, filters.entries) &&
      admits(id, filters.projects) &&
      checkedAs.length > 0 &&
      suitesOf(entry).length > 0;
    const keptType = checkedAs.includes(moduleType) ? moduleType : (checkedAs[0] ?? moduleType);
    return isKept ? [{ ...project, entry, checkedAs, moduleType: keptType }] : [];
  });
}

export function filterSuites(entry: Entry, filters: Filters): Entry {
  const wants = (type: string): boolean => admits(type, filters.testTypes, filters.noTestTypes);
  const runWith = entry.fileTests?.runWith.filter((runner) => admits(runner, filters.runWith, filters.noRunWith)) ?? [];
  return {
    ...entry,
    checks: entry.checks.filter(wants),
    fileTests: entry.fileTests && wants("file") && runWith.length > 0 ? { ...entry.fileTests, runWith } : undefined,
    downstream: entry.downstream && wants(entry.downstream.kind) ? entry.downstream : undefined,
    binTests: wants("bin") ? entry.binTests : undefined,
    scriptTests: entry.scriptTests.filter(({ name }) => wants("script") && admits(name, filters.scriptTestNames)),
  };
}

/** In words: "exports", "file (tsx)". */
export function suitesOf({ checks, fileTests, binTests, scriptTests, downstream }: Entry): string[] {
  return [
    ...checks,
    ...(fileTests ? [`file (${fileTests.runWith.join(", ")})`] : []),
    ...(binTests ? ["bin"] : []),
    ...(scriptTests.length > 0 ? ["script"] : []),
    ...(downstream ? [downstream.kind] : []),
  ];
}

export function admits<Value>(value: Value, only: readonly Value[] = [], never: readonly Value[] = []): boolean {
  return (only.length === 0 || only.includes(value)) && !never.includes(value);
}
