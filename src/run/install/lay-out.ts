import { isRecord } from "../../base/records.js";
import type { Lock } from "../../locks/lock.js";
import type { PackedPackage } from "../../model/package.js";
import { binsOf } from "../../model/package-files.js";
import type { Attempt } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { PlannedSuite } from "../../model/suite.js";
import { tarballSpec } from "../../prepare/stage.js";
import type { TrialSandbox } from "../sandbox/for-trial.js";
import { PNP_BINS } from "../sandbox/step-runner.js";
import { shim } from "../sandbox/tools.js";
import type { FreshSource } from "../trial/trial.js";
import { baseDependencies, type Chooser } from "./dependencies.js";

type Plan = { source: FreshSource; release: PackedPackage; attempt: Attempt; suites: PlannedSuite[] };

/** Writes a consumer of the package into the sandbox, ready to install. */
export async function layOut(
  open: TrialSandbox,
  { source, release: packed, attempt, suites }: Plan,
  chooser: Chooser,
  lock: Lock | undefined,
): Promise<void> {
  const { project, sandbox, steps } = open;
  const base = await baseDependencies(project, packed, attempt, chooser);
  const lockedTools = Object.fromEntries(
    await Promise.all(
      Object.entries(source.lockedTools ?? {}).map(async ([name, range]) => [name, await chooser.require(name, range)]),
    ),
  );

  // npm takes such an override only for a range that admits the version.
  const pins = Object.entries(packed.pins ?? {}).flatMap(([name, all]) => all.map((each) => [`${name}@${each}`, each]));
  const pinned: Record<string, unknown> = pins.length > 0 ? { overrides: Object.fromEntries(pins) } : {};
  const own = [open.manifest, base.manifest, pinned, project.entry.packageJson].reduce(mergeFields);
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
  await sandbox.writeFiles([
    ...suites.flatMap((suite) => suite.files ?? []),
    ...bins.map((bin) => shim(`${PNP_BINS}/${bin}`, steps.binCommand(bin))),
    ...source.files,
    { path: `${SANDBOX_PATHS.project}/package.json`, contents: `${JSON.stringify(manifest, null, 2)}\n` },
    ...(lock && seed ? [{ path: `${SANDBOX_PATHS.project}/${lock.format.file}`, contents: seed }] : []),
  ]);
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
