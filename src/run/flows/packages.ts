// The whole of a test run: the projects, then each package's last release, then the verdict.

import { distinct } from "../../base/lists.js";
import { conclude, type Draft } from "../../diagnose/conclude.js";
import type { PackedPackage } from "../../model/package.js";
import type { Project } from "../../model/project.js";
import { failsRun, isConsumer, type PackageFacts, type ProjectResult, type Report } from "../../model/report.js";
import { troubleOf } from "../../model/trouble.js";
import { nameOf } from "../../plan/matrix.js";
import { keepIfAsked } from "../kept/keep.js";
import type { PackDestination } from "../pack-destination.js";
import { bareFactsOf, factsOf, type InspectionScope, inspect, masked } from "../package-facts.js";
import type { Subject } from "../subjects.js";
import type { Watch } from "../trial/trial.js";
import { type Found, findLastRelease } from "./find-last-release.js";
import { compareWithLast, fetchForLast, startLast } from "./last-release.js";
import { tryNewerNodes } from "./lowest-node.js";
import { testProjects } from "./projects.js";
import { onDroppedNode } from "./release-loads.js";
import type { Run, Tested } from "./run.js";
import { publishedSiblingsOf, tryWithFreshSiblings } from "./siblings.js";
import { FAIL_FAST, Stopper } from "./stopper.js";

/** Runs the plan's suites, and completes the draft report. */
export async function testPlan(run: Run, draft: Draft, destination?: PackDestination): Promise<Report> {
  const { plan, options } = run;
  const subjects = distinct(plan.projects.map(plan.subjectOf));
  const stopper = new Stopper(plan.projects, run.signal);
  const packing = Promise.all(subjects.map(run.packedOf));
  // With one package, a failed pack is the run's own error. In a workspace it is that of the package's projects.
  packing.catch(() => subjects.length === 1 && stopper.stop("the package could not be packed"));

  // Last releases are fetched while the packages are packed, and tarballs are read while the projects run.
  for (const subject of subjects) inspected(subject, run).catch(() => {});
  const isOneOfMany = distinct(plan.allProjects.map(plan.subjectOf)).length > 1;
  const isCompared = !options.installOnly || options.isSync;
  const lastReleases = Promise.all(
    subjects.map((subject) => (isCompared ? findLastRelease(subject, isOneOfMany, run) : undefined)),
  );
  lastReleases.catch(() => stopper.stop("the release to compare with could not be had"));

  const diagnoseAlone = async (result: ProjectResult): Promise<Report> => {
    const subject = subjects.find((each) => nameOf(each) === result.package);
    const facts = subject && (await factsFor(subject, [result], run));
    return conclude({ ...draft, unfiltered: false, projects: [result], packages: facts ? [facts] : [] });
  };
  let isTold = options.failFast || options.review !== undefined || plan.projects.length === 1;
  const tellFirstError = async (result: ProjectResult): Promise<void> => {
    // What these projects show is settled only by the others.
    if (
      isTold ||
      result.tests.at(-1)?.status !== "failed" ||
      result.variant ||
      result.lowestNode ||
      !isConsumer(result)
    )
      return;
    // Not at every failure, of which thousands may be excused.
    if (!Number.isInteger(Math.log2(result.tests.filter(({ status }) => status === "failed").length))) return;
    const { findings } = masked(await diagnoseAlone(result), await secretsOf(subjects, run));
    const finding = findings.find(({ severity, tests }) => severity === "error" && tests.length > 0);
    if (!finding || isTold) return;
    isTold = true;
    run.emit({ type: "first-error", finding });
  };
  const watchOf = (project: Project): Watch => ({
    signal: stopper.signalOf(project),
    emit: run.emit,
    beforeRemoval: keepIfAsked(project, run),
    async stopsAfter(result) {
      await tellFirstError(result);
      // Whether a failure is new is known only once the last release has been tested.
      const mayStop = options.failFast && !draft.failOn && !result.variant && isConsumer(result);
      // A failure that diagnosis will excuse must not stop the run, which would then pass with tests left out.
      if (mayStop && result.tests.at(-1)?.status === "failed") {
        const { findings } = await diagnoseAlone(result);
        if (findings.some((finding) => failsRun(finding, draft))) stopper.stop(FAIL_FAST, result.id);
      }
      return stopper.reason;
    },
  });
  run.emit({ type: "planned", projects: plan.projects });
  const early: Promise<unknown>[] = [];
  const tested = await testProjects(run, {
    watchOf,
    onTested(ours, last) {
      if (!options.installOnly && !stopper.reason)
        early.push(startLast(ours, last, { ...run, signal: stopper.signalOf(ours.project) }));
    },
    async lastReleaseOf(project) {
      const found = (await lastReleases.catch(() => undefined))?.[subjects.indexOf(plan.subjectOf(project))];
      return found && "packed" in found ? found.packed : undefined;
    },
    preview: async (result) => (result.status === "failed" && (await diagnoseAlone(result)).projects[0]) || result,
  });
  if (subjects.length === 1) await packing;
  if (draft.shard) draft.shard.dropped = plan.projects.length - tested.length;

  const found = await lastReleases.catch((error: unknown) => void Object.assign(draft, { error: troubleOf(error) }));
  const isWhole = !stopper.reason && !run.signal.aborted;
  const packages = await Promise.all(
    subjects.map((subject, index) => judge(subject, tested, isWhole && { last: found?.[index] }, run, draft)),
  );
  await Promise.all(early);
  let report = conclude({ ...draft, projects: tested.map(({ result }) => result), packages: packages.flat() });
  if (report.ok && stopper.reason) {
    const error = { message: `${FAIL_FAST} at a failure that proved harmless.`, hint: "Run again without it." };
    report = conclude({ ...report, error });
  }
  if (isWhole && !run.signal.aborted) await run.services.cache?.keep(tested, report.findings);
  if (report.ok && !run.signal.aborted) {
    await destination?.keep(await packing, run.emit).catch((error: unknown) => {
      report = conclude({ ...report, error: troubleOf(error) });
    });
  }
  return masked(report, await secretsOf(subjects, run));
}

/**
 * A package's facts. Of a run that was not stopped, failures are tried again in other ways, and the releases are compared.
 * What cannot be looked up is the run's own error, and costs it no results.
 */
async function judge(
  subject: Subject,
  all: Tested[],
  whole: { last: Found } | false,
  run: Run,
  draft: Draft,
): Promise<PackageFacts[]> {
  const tested = all.filter(({ result }) => result.package === nameOf(subject));
  let facts: PackageFacts | undefined;
  try {
    const results = tested.map(({ result }) => result);
    facts = await factsFor(subject, results, run);
    if (!facts) return [];
    const [packed, fresh] = [await run.packedOf(subject), await run.freshOf(subject)];
    facts.publishedSiblings = publishedSiblingsOf(packed, fresh);
    if (!whole) return [facts];
    await tryNewerNodes(tested, run);
    if (facts.publishedSiblings) await tryWithFreshSiblings(tested, fresh, facts, run);
    const { last } = whole;
    if (!last) return [facts];
    if ("problem" in last) return [{ ...facts, notCompared: last.problem }];
    const { loadsOnNode, problem } = await onDroppedNode(packed, last.packed, run);
    if (run.options.isSync) await fetchForLast(tested, last.packed, run);
    else {
      const lastFacts = bareFactsOf(last.packed, subject, await inspect(last.packed, scopeOf(subject, run)));
      Object.assign(
        facts,
        await compareWithLast({ packed, facts, tested }, { ...last, facts: lastFacts, loadsOnNode }, run),
      );
      facts.notCompared ??= problem;
    }
  } catch (error) {
    draft.error ??= troubleOf(error);
  }
  return facts ? [facts] : [];
}

/** Undefined for a package that could not be packed, or that has no results. */
async function factsFor(subject: Subject, results: ProjectResult[], run: Run): Promise<PackageFacts | undefined> {
  const read = results.length > 0 ? await inspected(subject, run) : undefined;
  return read && factsOf(read.packed, subject, read, results);
}

async function inspected(
  subject: Subject,
  run: Run,
): Promise<({ packed: PackedPackage } & Awaited<ReturnType<typeof inspect>>) | undefined> {
  const packed = await run.packedOf(subject).catch(() => undefined);
  return packed && { packed, ...(await inspect(packed, scopeOf(subject, run))) };
}

function scopeOf(subject: Subject, { plan }: Run): InspectionScope {
  if (subject.reviewed) return "review";
  const hasChecks = plan.allProjects.some(
    (project) => project.packageName === nameOf(subject) && project.entry.checks.length > 0,
  );
  return hasChecks ? "all" : "own-tests";
}

async function secretsOf(subjects: Subject[], run: Run): Promise<string[]> {
  const found = await Promise.allSettled(subjects.flatMap((each) => [inspected(each, run), run.passedFilesOf(each)]));
  return [
    ...found.flatMap((each) => (each.status === "fulfilled" && each.value?.secrets) || []),
    ...subjects.flatMap(({ config }) => config.sandbox.secrets),
    ...run.services.registry.secrets(),
  ];
}
