import { distinct, type Group, groupBy } from "../base/lists.js";
import { ownVersion } from "../base/own-files.js";
import { conclude } from "../diagnose/conclude.js";
import { labelOf, type PackageFacts, REPORT_VERSION, type Report, type Trouble } from "../model/report.js";
import { assertOneRun, findGap } from "./check-shards.js";
import type { SavedReport } from "./read-report.js";

const STOPPED_EARLY: Trouble = {
  message: "--fail-fast stopped a shard at a failure that the whole matrix shows to be harmless",
  hint: "Run that shard again without it.",
};

/** The report that one run of the whole plan would have given. */
export function mergeReports(saved: SavedReport[]): Report {
  assertOneRun(saved);
  const inOrder = saved.toSorted((a, b) => (a.report.shard?.index ?? 0) - (b.report.shard?.index ?? 0));
  const reports = inOrder.map(({ report }) => report);
  const merged = join(reports, findGap(inOrder));
  return merged.ok && merged.projects.some(({ stopped }) => stopped) ? join(reports, STOPPED_EARLY) : merged;
}

/** For reports that could not be merged at all: every reporter still has to say so. */
export function failedMerge(error: Trouble): Report {
  return join([], error);
}

/** Times stay relative to each shard's own start, since machines' clocks differ and a shard may be retried later. */
function join(reports: Report[], error: Trouble | undefined): Report {
  const projects = reports.flatMap((report) => report.projects).sort((a, b) => a.order - b.order);
  const packages = groupBy(
    reports.flatMap((report) => report.packages),
    labelOf,
  ).map(mergeFacts);
  const place = (name: string): number => projects.findIndex((project) => project.package === name);
  const leftOut = groupBy(
    reports.flatMap(({ review }) => review?.leftOut ?? []),
    ({ name, version }) => `${name} ${version}`,
  );
  return conclude({
    version: REPORT_VERSION,
    pkgtestVersion: ownVersion(),
    startedAt: reports.map(({ startedAt }) => startedAt).sort()[0] ?? new Date().toISOString(),
    durationMs: reports.reduce((longest, { durationMs }) => Math.max(longest, durationMs), 0),
    engine: joinEngines(reports.flatMap(({ engine }) => engine ?? [])),
    review: reports.some(({ review }) => review) ? { leftOut: leftOut.map(([first]) => first) } : undefined,
    installOnly: reports.some(({ installOnly }) => installOnly) || undefined,
    strict: reports.some(({ strict }) => strict) || undefined,
    failOn: reports.length > 0 && reports.every(({ failOn }) => failOn) ? "new" : undefined,
    unfiltered: reports.every(({ unfiltered }) => unfiltered) || undefined,
    checksOff: reports.some(({ checksOff }) => checksOff) || undefined,
    packages: packages.sort((a, b) => place(labelOf(a)) - place(labelOf(b))),
    projects,
    error,
    timings: reports.flatMap(({ shard, timings }) =>
      timings.map((span) => (shard ? { ...span, name: `shard ${shard.index}: ${span.name}` } : span)),
    ),
  });
}

/** One package as several shards saw it. Each looked on disk only for the files that its own failures lack. */
function mergeFacts(facts: Group<PackageFacts>): PackageFacts {
  const [first] = facts;
  const leftOut = groupBy(
    facts.flatMap(({ evidence }) => evidence.leftOut),
    ({ file }) => file,
  ).map(([each]) => each);
  const evidence = {
    ...first.evidence,
    hasFolder: facts.some((each) => each.evidence.hasFolder),
    leftOut: leftOut.sort((a, b) => (a.file < b.file ? -1 : 1)),
  };
  // The first release read a bin's first line only in a shard where a bin had failed.
  const inspections = facts
    .map((each) => each.inspections)
    .sort((a, b) => JSON.stringify(b ?? 0).length - JSON.stringify(a ?? 0).length)[0];
  return { ...first, inspections, evidence, ...mergeComparisons(facts) };
}

/** Each shard tested the last release where its own projects failed, and one of them compared the exports. */
function mergeComparisons(facts: PackageFacts[]): Pick<PackageFacts, "comparedWith" | "comparison" | "notCompared"> {
  const all = facts.flatMap(({ comparison }) => comparison ?? []);
  const joined = (key: "projects" | "faults" | "shipped" | "worked"): string[] =>
    distinct(all.flatMap((each) => each[key] ?? [])).sort();
  const main = all.find(({ gained }) => gained);
  const changes = Object.assign({}, ...all.map((each) => each.changes));
  return {
    comparedWith: facts.find((each) => each.comparedWith)?.comparedWith,
    comparison: all[0] && {
      ...all[0],
      projects: joined("projects"),
      faults: joined("faults"),
      shipped: all.every(({ shipped }) => shipped) ? joined("shipped") : undefined,
      worked: joined("worked"),
      changes,
      ...(main && { gained: main.gained, lost: main.lost, changed: main.changed, noticed: main.noticed }),
    },
    notCompared: facts.find((each) => each.notCompared)?.notCompared,
  };
}

function joinEngines(engines: NonNullable<Report["engine"]>[]): Report["engine"] {
  const [first] = engines;
  if (!first) return undefined;
  const unseen = distinct(engines.flatMap((each) => each.unseen ?? []));
  return {
    runtime: distinct(engines.flatMap(({ runtime }) => runtime ?? [])).join(", ") || undefined,
    unseen: unseen.length > 0 ? unseen : undefined,
    name: first.name,
    description: distinct(engines.map(({ description }) => description)).join("; "),
    unenforcedLimits: distinct(engines.flatMap(({ unenforcedLimits }) => unenforcedLimits)),
  };
}
