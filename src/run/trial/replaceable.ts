// The sandbox that suites see. When code under test takes it down, a new one takes its place and they go on.
import { PkgtestError } from "../../base/errors.js";
import type { Audit } from "../../model/report.js";
import type { ProjectSandbox, Step, StepResult } from "../../model/suite.js";
import { watched } from "../audit/behaviour.js";
import { addDependencies } from "../install/install.js";
import type { Installed } from "../install/installer.js";
import { SandboxDied } from "../sandbox/step-runner.js";

const MOST_REPLACEMENTS = 8;

/** `reinstall` gives the same project in a new sandbox. `suite` names the suite that the commands belong to. */
export function replaceableSandbox(
  first: Installed,
  reinstall: () => Promise<Installed>,
  audit: Audit,
): (suite: string) => ProjectSandbox {
  let current = first;
  let replacements = 0;

  return (suite) => {
    /** What this suite has done to its sandbox, and must find done in the next. */
    const preparations: ((open: Installed) => Promise<unknown>)[] = [];
    const alive = async (): Promise<Installed> => {
      if (current.steps.isAlive) return current;
      if (++replacements > MOST_REPLACEMENTS) {
        throw new PkgtestError(
          `The project's sandbox died ${replacements} times, so its remaining tests were not run.`,
          "Fix or ignore the tests that end it, and run again.",
        );
      }
      current = await reinstall();
      for (const prepare of preparations) await prepare(current);
      return current;
    };
    const prepared = async <Result>(prepare: (open: Installed) => Promise<Result>): Promise<Result> => {
      const result = await prepare(await alive());
      if (current.steps.isAlive) preparations.push(prepare);
      return result;
    };
    /** A sandbox can die through the engine's fault, so only a second death is held against the step. */
    const runStep = async (step: Step, isSecondTry = false): Promise<StepResult> => {
      const runIn = (open: Installed): Promise<StepResult> => {
        const run = (): Promise<StepResult> => open.steps.run(suite, step);
        return step.watch ? watched(open, step.watch, audit, run) : run();
      };
      await alive();
      try {
        return await (step.isPreparation ? prepared(runIn) : runIn(current));
      } catch (error) {
        if (!(error instanceof SandboxDied)) throw error;
        return isSecondTry || step.isBatch ? error.result : runStep(step, true);
      }
    };
    return {
      run: (step) => runStep(step),
      readFile: async (path, maxBytes) => (await alive()).sandbox.readFile(path, maxBytes),
      writeFiles: (files) => prepared(({ sandbox }) => sandbox.writeFiles(files)),
      addDependencies: (dependencies) => prepared((open) => addDependencies(open, dependencies)),
      toolFolder: (tool) => prepared((open) => open.toolFolder(tool)),
      binCommand: first.steps.binCommand,
      scriptCommand: first.steps.scriptCommand,
      clean: first.steps.clean,
      now: first.steps.now,
    };
  };
}
