import { imageFor } from "../install/image.js";
import type { Services } from "../services.js";
import { isSealed, type Kept } from "./cache.js";
import { withProject } from "./open-project.js";
import { ProjectRecord } from "./record.js";
import { runSuites } from "./run-suites.js";
import type { Observations, Trial, Watch } from "./trial.js";

/** Runs a trial's suites, or takes what an earlier run observed in the same trial, which starts no sandbox. */
export async function runTrial(trial: Trial, services: Services, watch: Watch): Promise<Observations> {
  const cache = isSealed(trial) ? services.cache : undefined;
  // The install meets an image's trouble again, and reports it.
  const image = cache && (await imageFor(trial.environment, services.images).catch(() => undefined));
  const key = image && (await cache.keyOf(trial, image));
  const kept = key && !watch.signal.aborted && (await cache.read(key));
  if (kept) return replay(kept, trial, services, watch);

  const { learnt, ...observations } = await withProject(trial, services, watch, (project) =>
    runSuites(project, trial.suites, watch),
  );
  return key ? { ...observations, receipt: { key, ...learnt } } : observations;
}

function replay({ result, attempt, lockfile }: Kept, trial: Trial, { now }: Services, { emit }: Watch): Observations {
  const record = new ProjectRecord(trial.label, trial.environment.project, now, emit);
  const { tests, ...rest } = result;
  const { startMs, rerun } = Object.assign(record.result, rest, { reused: true });
  for (const test of tests)
    record.add({ ...test, startMs, durationMs: 0, rerun: test.status === "failed" ? rerun : undefined });
  return { result: record.finish(), attempt, lockfile };
}
