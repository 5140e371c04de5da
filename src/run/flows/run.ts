import type { PackedPackage } from "../../model/package.js";
import type { Project } from "../../model/project.js";
import type { TestResult } from "../../model/report.js";
import type { Source } from "../../prepare/sources.js";
import type { Plan } from "../prepare-plan.js";
import type { PassedFiles } from "../sandbox/passed-files.js";
import type { Services } from "../services.js";
import type { Invocation, Subject } from "../subjects.js";
import type { Observations, Trial, Watch } from "../trial/trial.js";
import type { TrialFor } from "./trial-for.js";

/** What the flows have to work with. They make trials and await them, and start no sandbox themselves. */
export interface Run extends Invocation {
  plan: Plan;
  services: Services;
  /** With the siblings that its consumers will get. */
  packedOf(subject: Subject): Promise<PackedPackage>;
  /** With every sibling freshly packed. */
  freshOf(subject: Subject): Promise<PackedPackage>;
  /** Packs a last release with no script, since its code runs only in sandboxes. */
  packLast(source: Source): Promise<PackedPackage>;
  passedFilesOf(subject: Subject): Promise<PassedFiles>;
  trialFor: TrialFor;
  runTrial(trial: Trial, watch: Watch): Promise<Observations>;
}

/** A project of the plan, once it has run. It has no trial if it was skipped, or pkgtest could not make one. */
export interface Tested extends Observations {
  project: Project;
  trial?: Trial;
}

/** Runs a trial that is no project of the plan, and so is in no reporter's list. */
export function runQuietly(trial: Trial, prefix: string, run: Pick<Run, "runTrial" | "signal">): Promise<Observations> {
  const label = { ...trial.label, id: `${prefix}-${trial.label.id}` };
  return run.runTrial({ ...trial, label }, { signal: run.signal, emit() {} });
}

/** Records that a failed test was tried again in another trial. A result that was reused may have an earlier answer. */
export function withRetry(test: TestResult, need: string, confirmed: boolean): TestResult {
  const others = test.retries?.filter((retry) => retry.with !== need) ?? [];
  return test.status === "failed" ? { ...test, retries: [...others, { with: need, confirmed }] } : test;
}
