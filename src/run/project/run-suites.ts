import type { ProjectSandbox } from "../../model/suite.js";
import type { InternalOptions } from "../check-options.js";
import type { Installed } from "../install/installed.js";
import type { ProjectRecord } from "./record.js";

/** Runs a project's suites into its record. `goesOn` is asked after each test, and ends them all by saying no. */
export async function runSuites(
  { suites }: Pick<Installed, "suites">,
  record: ProjectRecord,
  sandboxFor: (suite: string) => ProjectSandbox,
  { installOnly, isSync }: Pick<InternalOptions, "installOnly" | "isSync">,
  goesOn: (hasFailed: boolean) => Promise<boolean> = async () => true,
): Promise<void> {
  let isEnded = false;
  for (const suite of suites.filter(({ downloads }) => !installOnly || (isSync && downloads))) {
    if (isEnded) return;
    const sandbox = sandboxFor(suite.name);
    record.stage(suite.name);
    // pkgtest's own error in one suite is recorded, and the others still run.
    await record.guarded(async () => {
      for await (const { error, ...test } of suite.run(sandbox, record.result.tests)) {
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
        isEnded = !(await goesOn(hasFailed));
        if (isEnded) return;
      }
    });
  }
}
