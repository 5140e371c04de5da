import { isRecord } from "../../base/records.js";
import type { Lock } from "../../locks/lock.js";
import { binsOf } from "../../model/package-files.js";
import type { Attempt } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { PlannedSuite } from "../../model/suite.js";
import { tarballSpec } from "../../prepare/stage.js";
import type { Run } from "../open-run.js";
import type { OpenSandbox } from "../sandbox/open.js";
import { PNP_BINS } from "../sandbox/step-runner.js";
import { shim } from "../sandbox/tools.js";
import { additionalFilesOf } from "./additional-files.js";
import { baseDependencies, chooserFor, toolsOfWholeEntry } from "./dependencies.js";

/** Writes a consumer of the package into the sandbox, ready to install. */
export async function layOut(
  open: Pick<OpenSandbox, "project" | "sandbox" | "steps" | "packed" | "manifest">,
  suites: PlannedSuite[],
  run: Pick<Run, "plan">,
  lock: Lock | undefined,
  attempt: Attempt,
): Promise<void> {
  const { project, sandbox, steps, packed } = open;
  const subject = run.plan.subjectOf(project);
  const chooser = chooserFor(project, run.plan.versions, lock);
  const [base, lockedTools, additionalFiles] = await Promise.all([
    baseDependencies(project, packed, attempt, chooser),
    lock && toolsOfWholeEntry(project, subject, packed, chooser),
    additionalFilesOf(project, subject.folder),
  ]);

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
  await sandbox.writeFiles([
    ...suites.flatMap((suite) => suite.files ?? []),
    ...bins.map((bin) => shim(`${PNP_BINS}/${bin}`, steps.binCommand(bin))),
    ...additionalFiles,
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
