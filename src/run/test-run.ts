import { distinct } from "../base/lists.js";
import { conclude, type Draft } from "../diagnose/conclude.js";
import { failsRun, type PackageFacts, type ProjectResult, type Report } from "../model/report.js";
import { troubleOf } from "../model/trouble.js";
import { compare, type Found, findLastRelease } from "./compare/compare.js";
import { keepTarballs } from "./keep-tarballs.js";
import type { Run } from "./open-run.js";
import { factsOf, inspect, masked } from "./package-facts.js";
import { type Job, runProject } from "./project/run-project.js";
import { runSuites } from "./project/run-suites.js";
import { openReuse } from "./reuse/reuse.js";
import { schedule } from "./schedule.js";
import type { Subject } from "./subjects.js";

const FAIL_FAST = "--fail-fast stopped the run";

/** Runs the plan's suites, and completes the draft report. */
export async function testProjects(run: Run, draft: Draft): Promise<Report> {
  const { plan, options } = run;
  const { projects } = plan;
  const stoppers = new Map(projects.map(({ id }) => [id, new AbortController()]));
  let isStopped = false;
  /** The project that failed ends in good order, so that it can still be kept. */
  const stop = (reason: string, spared?: string): void => {
    if (isStopped) return;
    isStopped = true;
    for (const [id, stopper] of stoppers) if (id !== spared) stopper.abort(reason);
  };
  const subjects = distinct(projects.map(plan.subjectOf));
  const packing = Promise.all(subjects.map(async (subject) => (await run.packingOf(subject)).packed));
  // With one package, a failed pack is the run's own error. In a workspace it is that of the package's projects.
  packing.catch(() => subjects.length === 1 && stop("the package could not be packed"));

  const inspected = async (subject: Subject) => {
    const packed = await (await run.packingOf(subject)).packed.catch(() => undefined);
    const hasChecks = plan.allProjects.some(
      (project) => plan.subjectOf(project) === subject && project.entry.checks.length > 0,
    );
    return packed && { packed, ...(await inspect(packed, hasChecks)) };
  };
  // Tarballs are read and last releases are fetched while the projects run.
  for (const subject of subjects) inspected(subject).catch(() => {});
  const isOneOfMany = distinct(plan.allProjects.map(plan.subjectOf)).length > 1;
  const isCompared = !options.installOnly || options.isSync;
  const lastReleases = Promise.all(
    subjects.map((subject) => (isCompared ? findLastRelease(subject, isOneOfMany, run) : undefined)),
  );
  lastReleases.catch(() => stop("the release to compare with could not be had"));

  /** What cannot be looked up now is the run's own error, and must not cost it the results. */
  const factsFor = async (results: ProjectResult[], found?: Found[]): Promise<PackageFacts[]> => {
    const all: PackageFacts[] = [];
    for (const [index, subject] of subjects.entries()) {
      const own = results.filter((result) => result.package === subject.manifest.name);
      try {
        const read = own.length > 0 ? await inspected(subject) : undefined;
        if (!read) continue;
        const facts = await factsOf(read.packed, subject, read.inspections, own);
        all.push(facts);
        if (found) Object.assign(facts, await compare(found[index], facts, own, subject, run));
      } catch (error) {
        draft.error ??= troubleOf(error);
      }
    }
    return all;
  };
  const diagnoseAlone = async (result: ProjectResult): Promise<Report> =>
    conclude({ ...draft, unfiltered: false, projects: [result], packages: await factsFor([result]) });

  const reuse = openReuse(run);
  const job: Job = {
    signalFor: ({ id }) => AbortSignal.any([run.signal, stoppers.get(id)?.signal ?? run.signal]),
    async use(installed, record, sandboxFor) {
      await runSuites(installed, record, sandboxFor, options, {
        async goesOn(hasFailed) {
          if (hasFailed) await job.onFailure?.(record.result);
          return !isStopped;
        },
      });
      if (isStopped) record.stop(FAIL_FAST);
    },
    reuse: reuse?.lookUp,
    async follow(result, project) {
      if (project.entry.downstream?.kind !== "dependent") return result;
      const found = (await lastReleases.catch(() => undefined))?.[subjects.indexOf(plan.subjectOf(project))];
      const last = found && "packing" in found ? found.packing : undefined;
      const again: Job = { signalFor: () => run.signal, use: (...given) => runSuites(...given, options) };
      const { withControl } = await import("./repository/dependents.js");
      return withControl(result, project, { run, last }, (copy, itsRun) => runProject(copy, itsRun, again));
    },
    preview: async (result) => (result.status === "failed" && (await diagnoseAlone(result)).projects[0]) || result,
    async onFailure(result) {
      // Whether a failure is new is known only once the last release has been tested.
      if (!options.failFast || result.variant || result.downstream?.kind === "dependent" || draft.failOn) return;
      // A failure that diagnosis will excuse must not stop the run, which would then pass with tests left out.
      const { findings } = await diagnoseAlone(result);
      if (findings.some((finding) => failsRun(finding, draft))) stop(FAIL_FAST, result.id);
    },
  };
  run.emit({ type: "planned", projects });
  const results = await schedule(projects, run, job);
  if (subjects.length === 1) await packing;
  if (draft.shard) draft.shard.dropped = projects.length - results.length;
  const found = await lastReleases.catch((error: unknown) => void Object.assign(draft, { error: troubleOf(error) }));
  const packages = await factsFor(results, isStopped || run.signal.aborted ? undefined : found);
  let report = conclude({ ...draft, projects: results, packages });
  if (report.ok && isStopped) {
    const error = { message: `${FAIL_FAST} at a failure that proved harmless.`, hint: "Run again without it." };
    report = conclude({ ...report, error });
  }
  if (!isStopped && !run.signal.aborted) await reuse?.keep(results, report);
  const passed = await Promise.all(subjects.map((subject) => run.passedFilesOf(subject).catch(() => undefined)));
  const read = await Promise.all(subjects.map((subject) => inspected(subject).catch(() => undefined)));
  const tarballs = read.flatMap((each) => each?.packed ?? []);
  await keepTarballs(tarballs, report.ok && !run.signal.aborted, run).catch((error: unknown) => {
    report = conclude({ ...report, error: troubleOf(error) });
  });
  return masked(report, [
    ...read.flatMap((each) => each?.secrets ?? []),
    ...subjects.flatMap(({ config }) => config.sandbox.secrets),
    ...passed.flatMap((files) => files?.secrets ?? []),
    ...run.services.registry.secrets(),
  ]);
}
