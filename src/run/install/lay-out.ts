import { isRecord } from "../../base/records.js";
import type { Lock } from "../../locks/lock.js";
import type { SuiteName } from "../../model/names.js";
import { binsOf } from "../../model/package-files.js";
import type { Attempt } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { tarballSpec } from "../../prepare/stage.js";
import { SUITES } from "../../suites/index.js";
import type { PlannedSuite } from "../../suites/suite.js";
import { PNP_BINS } from "../bench/bench.js";
import type { OpenBench } from "../bench/open.js";
import { shim } from "../bench/tools.js";
import { additionalFilesOf } from "./additional-files.js";
import { baseDependencies, chooserFor, toolsOfWholeEntry } from "./dependencies.js";

export type NamedSuite = PlannedSuite & { name: SuiteName };

/** Writes a consumer of the package into the sandbox, ready to install, and gives the suites that it will run. */
export async function layOut(open: OpenBench, lock: Lock | undefined, attempt: Attempt): Promise<NamedSuite[]> {
  const { bench, packed } = open;
  const { project, run } = bench.parts;
  const subject = run.plan.subjectOf(project);
  const chooser = chooserFor(project, run.plan.versions, lock);
  const context = {
    project,
    packed,
    filters: run.plan.filters,
    shared: await run.sharedBy(project),
    resolveVersion: chooser.require,
    ignore: subject.config.ignore,
    testFiles: await run.plan.testFilesOf(project),
  };
  const [planned, base, lockedTools, additionalFiles] = await Promise.all([
    Promise.all(SUITES.map(async (suite) => ({ name: suite.name, plan: await suite.plan(context) }))),
    baseDependencies(project, packed, attempt, chooser),
    lock && toolsOfWholeEntry(project, subject, packed, chooser),
    additionalFilesOf(project, subject.folder),
  ]);
  const suites = planned.flatMap(({ name, plan }) => (plan ? [{ ...plan, name }] : []));

  const own = [open.manifest, base.manifest, project.entry.packageJson].reduce(mergeFields);
  const dependencies: Record<string, string> = {
    ...base.dependencies,
    ...Object.assign({}, lockedTools, ...suites.map((suite) => suite.dependencies), own.dependencies),
    ...project.entry.additionalDependencies,
    [packed.manifest.name]: tarballSpec(packed),
  };
  const manifest = {
    version: "0.0.0",
    private: true,
    ...own,
    name: "pkgtest-project",
    type: project.moduleType === "esm" ? "module" : "commonjs",
    scripts: Object.assign({}, own.scripts, ...suites.map((suite) => suite.scripts)),
    dependencies,
  };

  const seed = lock?.seed(packed, dependencies);
  const bins = project.layout === "pnp" ? [...binsOf(packed.manifest, packed.files).keys()] : [];
  await bench.sandbox.writeFiles([
    ...suites.flatMap((suite) => suite.files ?? []),
    ...bins.map((bin) => shim(`${PNP_BINS}/${bin}`, bench.binCommand(bin))),
    ...additionalFiles,
    { path: `${SANDBOX_PATHS.project}/package.json`, contents: `${JSON.stringify(manifest, null, 2)}\n` },
    ...(lock && seed ? [{ path: `${SANDBOX_PATHS.project}/${lock.format.file}`, contents: seed }] : []),
  ]);
  return suites;
}

/** The user's `overrides` and the like go beside the manager's own. */
function mergeFields(ours: Record<string, unknown>, theirs: Record<string, unknown>): Record<string, unknown> {
  const merged = { ...ours };
  for (const [key, value] of Object.entries(theirs)) {
    const before = merged[key];
    merged[key] = isRecord(before) && isRecord(value) ? mergeFields(before, value) : value;
  }
  return merged;
}
