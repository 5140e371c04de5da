import { isNeedless } from "../../model/variants.js";
import type { OpenProject } from "./open-project.js";
import type { SuiteChoice, Watch } from "./trial.js";

/** Runs a project's suites into its record. pkgtest's own error in one is recorded, and the others still run. */
export async function runSuites(
  { project, test: install, suites, record, sandboxFor, isolatedFor, guarded }: OpenProject,
  { isOptional }: SuiteChoice,
  { stopsAfter }: Watch,
): Promise<void> {
  const { result } = record;
  if (install.status === "failed") return void (await stopsAfter?.(result));
  if (isOptional && isNeedless(project, result.audit)) return;
  for (const suite of suites) {
    if (result.stopped) return;
    record.stage(suite.name);
    if (suite.cutShort?.length) result.cutShort = [...(result.cutShort ?? []), ...suite.cutShort];
    await guarded(async () => {
      const sandbox = suite.isIsolated ? await isolatedFor(suite.name) : sandboxFor(suite.name);
      for await (const { error, ...test } of suite.run(sandbox, result.tests)) {
        const hasFailed = test.status === "failed";
        record.add({
          ...test,
          suite: suite.name,
          check: suite.check,
          name: sandbox.clean(test.name),
          note: test.note && sandbox.clean(test.note),
          output: sandbox.clean(test.output),
          error: hasFailed ? error : undefined,
          rerun: hasFailed ? (test.rerun ?? result.rerun) : undefined,
        });
        const reason = await stopsAfter?.(result);
        if (reason) return record.stop(reason);
      }
    });
  }
}
