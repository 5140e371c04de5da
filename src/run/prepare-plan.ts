import { PkgtestError } from "../base/errors.js";
import { memoize } from "../base/memoize.js";
import type { FileTests } from "../model/config.js";
import type { Filters } from "../model/filters.js";
import type { Project } from "../model/project.js";
import type { Report } from "../model/report.js";
import { applyFilters, suitesOf } from "../plan/filter.js";
import { checkMatrixSize, nameOf, type Resolver } from "../plan/matrix.js";
import type { NodeVersions } from "../plan/node-versions.js";
import { planHash, planProjects } from "../plan/plan.js";
import { fromPlanFile, type PlannedComparison } from "../plan/plan-file.js";
import { parseShard, projectsOfShard } from "../plan/shard.js";
import { findTestFiles, type TestFiles } from "../prepare/test-files.js";
import { Versions } from "../prepare/versions.js";
import { readPlanFile, withDurations } from "./plan-inputs.js";
import type { Invocation, Subject, Subjects } from "./subjects.js";

export interface Plan {
  /** Those that this run takes on. */
  projects: Project[];
  /** Those of every shard. */
  allProjects: Project[];
  shard?: Report["shard"];
  filters: Filters;
  /** No flag, now or as the plan file was made, has narrowed or replaced the config's matrix. */
  isUnfiltered: boolean;
  compare: PlannedComparison;
  versions: Versions;
  subjectOf(project: Project): Subject;
  testFilesOf(project: Project): Promise<TestFiles>;
  /** The Nodes that can be run. */
  nodes(): Promise<NodeVersions>;
  /** A copy of a project on another Node, with the version of its manager that runs there. */
  onNode(project: Project, node: string): Promise<Project>;
}

/** Resolves every version and finds every test file, so that a mistake shows before any sandbox starts. */
export async function preparePlan(
  { options, environment, emit }: Invocation,
  { subjects, registry }: Subjects,
): Promise<Plan> {
  const shard = options.shard === undefined ? undefined : parseShard(options.shard);
  checkMatrixSize(subjects, (entry) => entry.node?.length ?? 1);
  const { file, saved } = readPlanFile(options.plan, environment.cwd) ?? {};
  if (saved && options.node)
    throw new PkgtestError("A plan has fixed its Node versions.", 'Give --node to "pkgtest list --json" instead.');
  const versions = new Versions(await registry(), saved?.tools);
  const filters = {
    ...saved?.filters,
    ...Object.fromEntries(Object.entries(options.filters).filter(([, list]) => list)),
  } as Filters;
  const planned =
    saved && file
      ? applyFilters(fromPlanFile(saved, subjects, file), options.filters)
      : await versions.planWith(subjects, { ...options, emit }, (resolver) =>
          planProjects(subjects, resolver, filters),
        );

  const subjectOf = ({ packageName }: Project): Subject =>
    subjects.find((subject) => nameOf(subject) === packageName) ?? subjects[0];
  const search = memoize(
    ({ packageName, entryIndex }) => `${packageName} ${entryIndex}`,
    (project: Project, fileTests: FileTests) =>
      findTestFiles(fileTests, subjectOf(project).config, subjectOf(project).folder, filters.fileTestNames ?? []),
  );
  const testFilesOf = async (project: Project): Promise<TestFiles> =>
    project.entry.fileTests
      ? search(project, project.entry.fileTests)
      : { baseFolder: subjectOf(project).folder, paths: [] };

  const timed = await withDurations(planned, options.durations, environment.cwd);
  const allProjects = await withoutUnwantedFileTests(timed, testFilesOf, filters.fileTestNames ?? []);
  if (
    filters.projects &&
    allProjects.some(({ isMain }) => isMain === false) &&
    !allProjects.some(({ isMain }) => isMain)
  ) {
    const message =
      "--project leaves out the main project, so the checks that run only there, such as most of the types, do not run.";
    emit({ type: "notice", message });
  }
  const projects = shard ? projectsOfShard(allProjects, shard) : allProjects;
  const shardFacts = shard && { ...shard, plan: planHash(allProjects), projects: allProjects.length, dropped: 0 };
  const isNarrowed = Object.values(filters).some((list) => Array.isArray(list) && list.length > 0);
  const isUnfiltered =
    !isNarrowed &&
    !options.review &&
    !options.node &&
    !options.consumers &&
    !options.workspaces?.length &&
    (!saved || saved.unfiltered === true);
  const resolved = <Result>(use: (resolver: Resolver) => Result): Promise<Result> =>
    versions.planWith(subjects, { ...options, emit() {} }, use);
  return {
    projects,
    allProjects,
    isUnfiltered,
    shard: shardFacts,
    filters,
    compare: saved?.compare ?? {},
    versions,
    subjectOf,
    testFilesOf,
    nodes: () => resolved(({ nodes }) => nodes),
    onNode: (project, node) =>
      resolved((resolver) => {
        const { version: managerVersion, skipped } = resolver.manager(project.manager, node);
        return {
          ...project,
          id: `node${node}-${project.manager.name}`,
          node,
          nodeRole: undefined,
          managerVersion,
          skipped,
        };
      }),
  };
}

async function withoutUnwantedFileTests(
  projects: Project[],
  testFilesOf: Plan["testFilesOf"],
  wanted: string[],
): Promise<Project[]> {
  const found = await Promise.all(projects.map(testFilesOf));
  if (wanted.length > 0 && found.every(({ paths }) => paths.length === 0)) {
    throw new PkgtestError(
      `No test file matches ${wanted.map((pattern) => `"${pattern}"`).join(" or ")}.`,
      'Arguments choose among the files that "fileTests.testMatch" finds.',
    );
  }
  return projects
    .map((project, index) =>
      found[index]?.paths.length ? project : { ...project, entry: { ...project.entry, fileTests: undefined } },
    )
    .filter(({ entry }) => suitesOf(entry).length > 0)
    .map((project, order) => ({ ...project, order }));
}
