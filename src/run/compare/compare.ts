// Compares a package with its last release: what it offered, and which of today's faults it had too.
import { messageOf } from "../../base/errors.js";
import { distinct, groupBy } from "../../base/lists.js";
import { identityOf } from "../../causes/cause.js";
import { CHECKS } from "../../checks/index.js";
import { sightingsOf } from "../../diagnose/findings.js";
import { faultId } from "../../diagnose/fingerprint.js";
import type { PackedPackage } from "../../model/package.js";
import { hasHashedName } from "../../model/package-files.js";
import type { Project } from "../../model/project.js";
import type { Comparison, PackageFacts, ProjectResult } from "../../model/report.js";
import { bumpInChangesets, bumpOf } from "../../prepare/bump.js";
import { isFolder } from "../../prepare/sources.js";
import { keptValue } from "../kept-values.js";
import type { Run } from "../open-run.js";
import { bareFactsOf, type Inspections, inspect } from "../package-facts.js";
import type { Subject } from "../subjects.js";
import { fetchLast, findNamed, lastVersionFor, wantedFor } from "./last-release.js";
import { type LastRelease, testLast } from "./test-last.js";

export type Found = (LastRelease & Pick<Comparison, "bump">) | { problem: string } | undefined;
type Compared = Pick<PackageFacts, "comparedWith" | "comparison" | "notCompared">;

const MOST_FILES_LISTED = 200;
const NO_AUDIT = { installScripts: [], filesWritten: [], secretAccess: [] };

/** It rejects only for a release that the user named, or a changeset that cannot be read. */
export async function findLastRelease(subject: Subject, isOneOfMany: boolean, run: Run): Promise<Found> {
  const { plan, options, environment, services } = run;
  const { manifest, source } = subject;
  const wanted = wantedFor(subject, options.compare ?? plan.compare.flag, environment.cwd);
  if (wanted === "none") return undefined;
  let last: Subject["source"] | undefined;
  try {
    if (wanted !== "auto") last = await findNamed(wanted, manifest, isOneOfMany, services.registry);
    else {
      const fixed = plan.compare.versions?.[manifest.name];
      const version = fixed === undefined ? await lastVersionFor(subject, services.registry) : fixed;
      last = version ? await fetchLast(subject, version, services.registry) : undefined;
    }
  } catch (error) {
    if (wanted !== "auto") throw error;
    return { problem: messageOf(error) };
  }
  if (!last) return undefined;
  const packing = await run.packLast(last);
  const packed = await packing.packed;
  const folders = isFolder(source) ? [source.folder, ...(source.workspace ? [source.workspace.root] : [])] : [];
  const byVersion = bumpOf(packed.manifest.version, manifest.version, options.release);
  const planned = byVersion === "unknown" ? await bumpInChangesets(manifest.name, folders) : undefined;
  return { packing, packed, bump: planned ? bumpOf(packed.manifest.version, manifest.version, planned) : byVersion };
}

/** `results` are the package's own. */
export async function compare(
  found: Found,
  facts: PackageFacts,
  results: ProjectResult[],
  subject: Subject,
  run: Run,
): Promise<Compared> {
  if (!found || "problem" in found) return { notCompared: found?.problem };
  const { packed: last, bump } = found;
  // A dependent has been tried with the last release already.
  const own = run.plan.projects.filter(({ id }) =>
    results.some((result) => result.id === id && result.tests.length > 0 && result.downstream?.kind !== "dependent"),
  );
  if (run.options.installOnly) {
    // Its packages are the same under every manager, so one install on each Node fetches what an offline run needs.
    const fetching = groupBy(own, ({ entryIndex, node, entry }) => `${entryIndex} ${node} ${entry.checks}`).map(
      ([first]) => first,
    );
    await testLast(fetching, found, subject, run, () => false);
    return {};
  }

  const hasChecks = own.some(({ entry }) => entry.checks.length > 0);
  const kept = await keptValue<Inspections>(run.environment, "last-releases", [last.integrity, hasChecks]);
  let inspections = await kept.read();
  if (!inspections) {
    ({ inspections } = await inspect(last, hasChecks));
    await kept.write(inspections);
  }
  const lastFacts = bareFactsOf(last, subject, inspections);
  const faultsOfLast = (projects: ProjectResult[]): string[] =>
    distinct(sightingsOf(lastFacts, projects).map(({ cause }) => faultId(cause)));
  const ourFaults = new Map(results.map(({ id }) => [id, [] as string[]]));
  for (const { cause, projects } of sightingsOf(facts, results))
    for (const { id } of projects) ourFaults.get(id)?.push(faultId(cause));

  const main = own.find(({ id }) => id === mainProjectOf(run.plan.allProjects, facts.name)?.id);
  const failedIn = ({ id }: Project): string[] =>
    results
      .flatMap((result) => (result.id === id ? result.tests : []))
      .flatMap(({ name, status }) => (status === "failed" ? name : []));
  const chosen = coveringProjects(main, own, ourFaults).map((project) => ({
    ...project,
    failedTests: failedIn(project),
  }));
  // Its dependencies may have changed since, so a fault is called new only if the last release lacks it today.
  const lastResults = await testLast(chosen, found, subject, run, (cached) => {
    const known = new Set(faultsOfLast([cached]));
    return (ourFaults.get(cached.id) ?? []).every((fault) => known.has(fault));
  });

  const comparedWith = { name: last.manifest.name, version: last.manifest.version };
  const resultOf = (list: ProjectResult[], id: string | undefined) => list.find((result) => result.id === id);
  const isInstalled = (result: ProjectResult | undefined): boolean => result?.tests[0]?.status === "passed";
  const usable = lastResults.filter(
    (result) => !result.error && !result.stopped && (isInstalled(result) || !isInstalled(resultOf(results, result.id))),
  );
  const unusable = lastResults.find((result) => !usable.includes(result));
  if (unusable && (usable.length === 0 || unusable.id === main?.id)) {
    const why = unusable.error
      ? `could not be tested. ${unusable.error.message}`
      : `could not be installed. Its log is ${unusable.tests[0]?.log}.`;
    return { notCompared: `${comparedWith.name}@${comparedWith.version} ${why}` };
  }

  const ours = await (await run.packingOf(subject)).packed;
  const releaseOf = (packed: PackedPackage, of: PackageFacts, list: ProjectResult[], check: string) => ({
    ...packed,
    inspection: of.inspections?.[check],
    tests: resultOf(list, main?.id)?.tests ?? [],
    moduleTypes: main?.checkedAs ?? [],
  });
  const isComparable = main && isInstalled(resultOf(usable, main.id));
  const changes = (isComparable ? CHECKS : []).map(
    (check) =>
      [
        check.name,
        check.compare?.(releaseOf(ours, facts, results, check.name), releaseOf(last, lastFacts, usable, check.name)) ??
          [],
      ] as const,
  );
  const worked = usable.flatMap(({ id, tests }) => {
    const failed = new Set(
      resultOf(results, id)
        ?.tests.filter(({ status }) => status === "failed")
        .map(identityOf),
    );
    return tests.filter((test) => test.status === "passed" && failed.has(identityOf(test))).map(identityOf);
  });
  const comparison: Comparison = {
    bump,
    projects: usable.map(({ id }) => id),
    // Where it had no need to be installed, what is in its tarball still counts.
    faults: faultsOfLast(
      usable.length > 0 ? usable : results.map((result) => ({ ...result, tests: [], network: [], audit: NO_AUDIT })),
    ).sort(),
    worked: distinct(worked).sort(),
    changes: Object.fromEntries(changes.filter(([, list]) => list.length > 0)),
    added: filesOnlyIn(ours, last),
    removed: filesOnlyIn(last, ours),
  };
  return { comparedWith, comparison };
}

/** The one project in which the two releases' exports are compared. Every shard agrees on it. */
function mainProjectOf(projects: Project[], packageName: string): Project | undefined {
  const rank = ({ entry, manager }: Project): number => entry.checks.length * 2 + Number(manager.name === "npm");
  return projects
    .filter(
      (project) =>
        project.packageName === packageName && project.entry.checks.length > 0 && !project.variant && !project.skipped,
    )
    .sort((a, b) => rank(b) - rank(a) || b.node.localeCompare(a.node, "en", { numeric: true }))[0];
}

/** The main project, and one more for each fault that those so far do not show. */
function coveringProjects(main: Project | undefined, own: Project[], faults: Map<string, string[]>): Project[] {
  const seen = new Set<string>();
  return distinct([...(main ? [main] : []), ...own]).filter((project) => {
    const { size } = seen;
    for (const fault of faults.get(project.id) ?? []) seen.add(fault);
    return project === main || seen.size > size;
  });
}

function filesOnlyIn({ files }: PackedPackage, other: PackedPackage): Comparison["added"] {
  const only = files.filter((file) => !other.sizes.has(file));
  // Renamed chunks say least, so they are the first to be left off the list.
  const listed = only.toSorted((a, b) => Number(hasHashedName(a)) - Number(hasHashedName(b)));
  return { count: only.length, files: listed.slice(0, MOST_FILES_LISTED) };
}
