import { distinct } from "../base/lists.js";
import { conclude, type Draft } from "../diagnose/conclude.js";
import { failsRun, type PackageFacts, type ProjectResult, type Report } from "../model/report.js";
import { troubleOf } from "../model/trouble.js";
import type { Run } from "./open-run.js";
import { factsOf, masked } from "./package-facts.js";
import type { Job } from "./project/run-project.js";
import { schedule } from "./schedule.js";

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

  /** What cannot be looked up now is the run's own error, and must not cost it the results. */
  const factsFor = async (results: ProjectResult[]): Promise<PackageFacts[]> => {
    const facts: (PackageFacts | undefined)[] = [];
    for (const subject of subjects.filter(({ manifest }) =>
      results.some((result) => result.package === manifest.name),
    )) {
      facts.push(
        await factsOf(subject, results, run).catch(
          (error: unknown) => void Object.assign(draft, { error: troubleOf(error) }),
        ),
      );
    }
    return facts.filter((each) => each !== undefined);
  };
  const diagnoseAlone = async (result: ProjectResult): Promise<Report> =>
    conclude({ ...draft, unfiltered: false, projects: [result], packages: await factsFor([result]) });

  const job: Job = {
    signalFor: ({ id }) => AbortSignal.any([run.signal, stoppers.get(id)?.signal ?? run.signal]),
    async use({ suites }, record, sandboxFor) {
      for (const suite of suites.filter(({ downloads }) => !options.installOnly || (options.isSync && downloads))) {
        const sandbox = sandboxFor(suite.name);
        record.stage(suite.name);
        // pkgtest's own error in one suite is recorded, and the others still run.
        await record.guarded(async () => {
          for await (const { error, ...test } of suite.run(sandbox)) {
            const hasFailed = test.status === "failed";
            record.add({
              ...test,
              suite: suite.name,
              check: suite.check,
              name: sandbox.clean(test.name),
              note: test.note && sandbox.clean(test.note),
              output: sandbox.clean(test.output),
              error: hasFailed ? error : undefined,
              rerun: hasFailed ? (test.rerun ?? record.result.rerun) : undefined,
            });
            if (hasFailed) await job.onFailure?.(record.result);
            if (isStopped) return;
          }
        });
        if (isStopped) return record.stop(FAIL_FAST);
      }
    },
    preview: async (result) => (result.status === "failed" && (await diagnoseAlone(result)).projects[0]) || result,
    async onFailure(result) {
      if (!options.failFast || result.variant) return;
      // A failure that diagnosis will excuse must not stop the run, which would then pass with tests left out.
      const { findings } = await diagnoseAlone(result);
      if (findings.some(({ severity }) => failsRun(severity, draft))) stop(FAIL_FAST, result.id);
    },
  };
  run.emit({ type: "planned", projects });
  const results = await schedule(projects, run, job);
  if (subjects.length === 1) await packing;
  if (draft.shard) draft.shard.dropped = projects.length - results.length;
  const packages = await factsFor(results);
  let report = conclude({ ...draft, projects: results, packages });
  if (report.ok && isStopped) {
    const error = { message: `${FAIL_FAST} at a failure that proved harmless.`, hint: "Run again without it." };
    report = conclude({ ...report, error });
  }
  const passed = await Promise.all(subjects.map((subject) => run.passedFilesOf(subject).catch(() => undefined)));
  return masked(report, [
    ...subjects.flatMap(({ config }) => config.sandbox.secrets),
    ...passed.flatMap((files) => files?.secrets ?? []),
    ...run.services.registry.secrets(),
  ]);
}
