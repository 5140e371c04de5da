import { clean } from "../base/bounded-output.js";
import { Masker } from "../base/mask.js";
import { conclude } from "../diagnose/conclude.js";
import type { PackageFacts, ProjectResult, Report } from "../model/report.js";
import { cleaned } from "./audit/audit.js";
import { gatherEvidence } from "./evidence.js";
import type { Run } from "./open-run.js";
import type { Job } from "./project/life.js";
import { schedule } from "./schedule.js";

export type Draft = Parameters<typeof conclude>[0];

const FAIL_FAST = "--fail-fast stopped the run";

/** Runs the plan's suites, and completes the draft report. */
export async function testProjects(run: Run, draft: Draft): Promise<Report> {
  const { projects } = run.plan;
  const stoppers = new Map(projects.map(({ id }) => [id, new AbortController()]));
  let isStopped = false;
  /** The project that failed ends in good order, so that it can still be kept. */
  const stop = (reason: string, spared?: string): void => {
    if (isStopped) return;
    isStopped = true;
    for (const [id, stopper] of stoppers) if (id !== spared) stopper.abort(reason);
  };
  const subjects = new Set(projects.map(run.plan.subjectOf));
  const packing = Promise.all([...subjects].map(async (subject) => (await run.packingOf(subject)).packed));
  // With one package, a failed pack is the run's trouble. In a workspace it is that of the package's own projects.
  packing.catch(() => subjects.size === 1 && stop("the package could not be packed"));

  const diagnoseAlone = async (result: ProjectResult): Promise<Report> =>
    conclude({ ...draft, projects: [result], packages: await factsOf(run, [result]) });
  const job: Job = {
    signalFor: ({ id }) => AbortSignal.any([run.signal, stoppers.get(id)?.signal ?? run.signal]),
    async use({ bench, suites }, record) {
      for (const suite of suites.filter(
        ({ name }) => !run.options.installOnly || (run.options.isSync && name === "types"),
      )) {
        bench.suite = suite.name;
        record.stage(suite.name);
        for await (const test of suite.run(bench)) {
          const rerun = test.status === "failed" ? (test.rerun ?? record.result.rerun) : undefined;
          record.add({ ...test, name: bench.clean(test.name), note: test.note && bench.clean(test.note), rerun });
          if (test.status === "failed") await job.onFailure?.(record.result);
          if (isStopped) return record.stop(FAIL_FAST);
          if (!bench.isAlive) return;
        }
      }
    },
    preview: async (result) => (result.status === "failed" && (await diagnoseAlone(result)).projects[0]) || result,
    async onFailure(result) {
      if (!run.options.failFast || result.scriptsOffProbe) return;
      // A failure that diagnosis will excuse must not stop the run, which would then pass with tests left out.
      const { findings } = await diagnoseAlone(result);
      if (findings.some(({ severity }) => severity === "error")) stop(FAIL_FAST, result.id);
    },
  };
  run.emit({ type: "planned", projects });
  const results = await schedule(projects, run, job);
  if (subjects.size === 1) await packing;
  Object.assign(draft, { projects: results, packages: await factsOf(run, results) });
  if (draft.shard) draft.shard.dropped = projects.length - results.length;
  const report = conclude(draft);
  if (!report.ok || !isStopped) return report;
  return conclude({
    ...draft,
    error: { message: `${FAIL_FAST} at a failure that proved harmless.`, hint: "Run again without it." },
  });
}

async function factsOf(run: Run, results: ProjectResult[]): Promise<PackageFacts[]> {
  const names = new Set(results.map((result) => result.package));
  const subjects = new Set(
    run.plan.projects.filter(({ packageName }) => names.has(packageName)).map(run.plan.subjectOf),
  );
  const facts: PackageFacts[] = [];
  for (const subject of subjects) {
    const packed = await (await run.packingOf(subject)).packed.catch(() => undefined);
    if (!packed) continue;
    const { manifest, integrity, files } = packed;
    const { ignore, sandbox } = subject.config;
    const evidence = await gatherEvidence(
      packed,
      results.filter((result) => result.package === manifest.name),
    );
    const masker = new Masker(sandbox.secrets);
    const text = cleaned({ version: manifest.version, manifest, files }, (each) => clean(each, masker));
    facts.push({ name: manifest.name, integrity, ...text, ignore, onBlocked: sandbox.network.onBlocked, evidence });
  }
  return facts;
}
