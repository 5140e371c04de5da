import { messageOf, PkgtestError } from "../../base/errors.js";
import { stringsOf } from "../../base/records.js";
import type { PackedPackage } from "../../model/package.js";
import { mainProjectOf, withRelease } from "./last-release.js";
import { type Run, runQuietly } from "./run.js";

/** Whether a release's main entry point loads, or where it has none, any other or a bin. `prefix` names its logs. */
export async function releaseLoads(release: PackedPackage, prefix: string, run: Run, node?: string): Promise<boolean> {
  const { name } = release.manifest;
  const own = run.plan.allProjects.filter(
    ({ packageName, entry, skipped, variant }) => packageName === name && !entry.downstream && !skipped && !variant,
  );
  const model = mainProjectOf(own, name) ?? own[0];
  if (!model) return true;
  const project = node ? await run.plan.onNode(model, node) : model;
  if (project.skipped) throw new PkgtestError(`${project.skipped}.`, "Add npm to the package managers.");
  const trial = withRelease(await run.trialFor(project, release), release);
  const { entry } = trial.environment.project;
  const loading = { ...entry, checks: ["exports", "bin"], scriptTests: [], binTests: undefined };
  trial.environment.project = { ...trial.environment.project, entry: loading };
  trial.suites = { ...trial.suites, which: "all", ignore: [], testFiles: [] };
  const observed = await run.services.slots.run(() => runQuietly(trial, prefix, run));
  const { result } = observed;
  if (result.error) throw new PkgtestError(result.error.message, result.error.hint);
  const tests = result.tests.filter(({ subject, check }) => subject && !check);
  const ofRoot = tests.filter(({ subject }) => subject?.role === "root");
  const loads = (ofRoot.length > 0 ? ofRoot : tests).some(
    ({ status, retries }) => status === "passed" || retries?.some(({ confirmed }) => confirmed),
  );
  if (loads) await run.services.cache?.keep([observed], []);
  return loads;
}

/** A first `engines` takes a Node away only if the last release worked on it. The shard with the main project finds out. */
export async function onDroppedNode(
  ours: PackedPackage,
  last: PackedPackage,
  run: Run,
): Promise<{ loadsOnNode?: string; problem?: string }> {
  const [now, before] = [ours, last].map(({ manifest }) => stringsOf(manifest.engines).node);
  const main = mainProjectOf(run.plan.allProjects, ours.manifest.name);
  if (!now || before || !run.plan.projects.some(({ id }) => id === main?.id)) return {};
  const node = (await run.plan.nodes()).lineBelow(now);
  try {
    return node && (await releaseLoads(last, "last-release", run, node)) ? { loadsOnNode: node } : {};
  } catch (error) {
    const release = `${last.manifest.name}@${last.manifest.version}`;
    return {
      problem: `${release} could not be tried on Node ${node}, which engines.node now rules out. ${messageOf(error)}`,
    };
  }
}
