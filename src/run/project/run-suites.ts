import type { ProjectSandbox } from "../../model/suite.js";
import type { InternalOptions } from "../check-options.js";
import type { Installed } from "../install/installed.js";
import type { ProjectRecord } from "./record.js";

interface Hooks {
  /** Asked after each test, and ends them all by saying no. */
  goesOn?(hasFailed: boolean): Promise<boolean>;
}

/** Runs a project's suites into its record. */
export async function runSuites(
  { suites }: Pick<Installed, "suites">,
  record: ProjectRecord,
  sandboxFor: (suite: string) => ProjectSandbox,
  { installOnly, isSync }: Pick<InternalOptions, "installOnly" | "isSync">,
  { goesOn = async () => true }: Hooks = {},
): Promise<void> {
  const chosen = suites
    .filter(({ downloads }) => !installOnly || (isSync && downloads))
    .map((suite) => ({ suite, sandbox: sandboxFor(suite.name) }));
  let isEnded = false;
  for (const { suite, sandbox } of chosen) {
    if (isEnded) return;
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
