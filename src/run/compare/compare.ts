// Compares a package with its last release: what it offered, and which of today's faults it had too.
import { messageOf } from "../../base/errors.js";
import { groupBy } from "../../base/lists.js";
import { type Compared, compareReleases, projectsToCompare } from "../../diagnose/comparison.js";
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
  const ours = { tarball: await (await run.packingOf(subject)).packed, facts, results };
  const main = own.find(({ id }) => id === mainProjectOf(run.plan.allProjects, facts.name)?.id);
  const wanted = projectsToCompare(ours, main);
  const failedIn = ({ id }: Project): string[] =>
    results
      .flatMap((result) => (result.id === id ? result.tests : []))
      .flatMap(({ name, status }) => (status === "failed" ? name : []));
  const chosen = own
    .filter(({ id }) => wanted.includes(id))
    .map((project) => ({ ...project, failedTests: failedIn(project) }));
  const lastResults = await testLast(chosen, found, subject, run, () => false);
  const theirs = { tarball: last, facts: bareFactsOf(last, subject, inspections), results: lastResults };
  return compareReleases(ours, theirs, main, bump);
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
