import { clean } from "../../base/bounded-output.js";
import { PkgtestError } from "../../base/errors.js";
import { Masker } from "../../base/mask.js";
import type { Project } from "../../model/project.js";
import type { ProjectResult } from "../../model/report.js";
import type { ProjectSandbox } from "../../model/suite.js";
import { isNeedless } from "../../model/variants.js";
import { auditFiles, auditNetwork } from "../audit/audit.js";
import { hasNothingToTest, type Installation, type Installed, installProject } from "../install/installed.js";
import type { Run } from "../open-run.js";
import type { RunOptions } from "../options.js";
import { notTaken, whyNotTaken } from "../repository/tarball-taken.js";
import type { OpenSandbox } from "../sandbox/open.js";
import { keepProject } from "./kept.js";
import { ProjectRecord } from "./record.js";
import { replaceableSandbox } from "./replaceable.js";

/** What to do with each project: run its suites, a command or a shell. */
export interface Job {
  /** By default a project is installed afresh. */
  install?(installation: Installation): Promise<Installed>;
  /** Fills the record with an earlier run's results, and says whether it did. */
  reuse?(installation: Installation): Promise<boolean>;
  /** Given each project's result while it still has its slot, for what needs further tries. */
  follow?(result: ProjectResult, project: Project): Promise<ProjectResult>;
  usesFailedInstall?: boolean;
  /** Set where the user has asked for this very project, so that it is used although it would show nothing new. */
  usesNeedless?: boolean;
  use(installed: Installed, record: ProjectRecord, sandboxFor: (suite: string) => ProjectSandbox): Promise<void>;
  /** Stops one project, for the reason that it gives. By default, only the end of the run does. */
  signalFor?(project: Project): AbortSignal;
  /** The result to show while the run goes on, where that differs. */
  preview?(result: ProjectResult): Promise<ProjectResult>;
  /** Told of every test that fails, the install too. */
  onFailure?(result: ProjectResult): Promise<void>;
}

/** One project, from its sandbox's start to its removal. It never rejects: pkgtest's own error is in the result. */
export async function runProject(project: Project, run: Run, job: Job): Promise<ProjectResult> {
  const signal = job.signalFor?.(project) ?? run.signal;
  const record = new ProjectRecord(project, run, (error) => {
    const masker = new Masker([
      ...run.plan.subjectOf(project).config.sandbox.secrets,
      ...run.services.registry.secrets(),
    ]);
    if (signal.aborted) record.stop(run.signal.aborted ? "the run was interrupted" : String(signal.reason));
    else record.internalError(error, (text) => clean(text, masker));
  });
  let open: OpenSandbox | undefined;
  const closeSandbox = (): void => {
    if (open) auditNetwork(open, record.result);
    if (open) record.noteMetadata(open);
    open?.close();
    open = undefined;
  };
  const onOpen = (opened: OpenSandbox): void => {
    open = opened;
  };
  await record.guarded(async () => {
    signal.throwIfAborted();
    if (project.skipped) record.skip(project.skipped);
    else await installAndUse(await withDownstream({ project, run, record, signal, onOpen, closeSandbox }), job);
  });
  closeSandbox();
  return record.finish();
}

/** An app or a dependent is known only by name until it is read or fetched. */
async function withDownstream(installation: Installation): Promise<Installation> {
  const { project, run, record } = installation;
  const { downstream } = project.entry;
  if (!downstream) return installation;
  const published = await (await import("../repository/dependents.js")).asPackageUnderTest(project, run);
  if (published) return { ...installation, ...published };
  const repository = await (await import("../repository/downstream.js")).downstreamProject(project, downstream, run);
  const { manager, managerVersion, layout } = repository.project;
  Object.assign(record.result, { packageManager: manager.name, packageManagerVersion: managerVersion, layout });
  return { ...installation, project: repository.project, repository };
}

async function installAndUse(installation: Installation, job: Job): Promise<void> {
  const { project, run, record, signal, closeSandbox } = installation;
  if (!job.usesNeedless && (await hasNothingToTest(installation))) return;
  if (await job.reuse?.(installation)) return;
  let installed = await (job.install ?? installProject)(installation);
  const { downstream } = project.entry;
  const why = downstream && installed.test.status === "passed" && (await whyNotTaken(installed, project.packageName));
  if (why) installed.test = notTaken(installed.test, why, downstream.kind === "app" ? downstream.name : undefined);
  record.add(installed.test);
  if (installed.test.status === "failed") await job.onFailure?.(record.result);
  if (!job.usesNeedless && isNeedless(project, record.result.audit)) return;

  const reinstall = async (): Promise<Installed> => {
    signal.throwIfAborted();
    closeSandbox();
    const again = await installProject(installation, installed);
    if (again.test.status !== "passed") {
      throw new PkgtestError(
        `The project's sandbox died, and the install failed in the next:\n${again.test.output.trim().slice(-600)}`,
        "Run again. If it recurs, the install does not give the same result each time.",
      );
    }
    installed = again;
    installed.session.enter("test");
    return installed;
  };
  if (installed.test.status === "passed" || job.usesFailedInstall) {
    installed.session.enter("test");
    await job.use(installed, record, replaceableSandbox(installed, run, reinstall));
    if (!signal.aborted) await auditFiles(installed, installed.files, "test", record.result);
  }
  if (installed.steps.isAlive && !signal.aborted && (await isToBeKept(project, record.result, run.options))) {
    await record.timed("keeping", () => keepProject(installed, run));
  }
}

async function isToBeKept(
  project: Project,
  { status }: ProjectResult,
  options: RunOptions,
): Promise<boolean | undefined> {
  const { id, entry, manager, managerVersion, moduleType } = project;
  return (
    options.preserveResources ||
    options.iPreserveResources?.({
      id,
      entry,
      passed: status === "passed",
      modType: moduleType,
      pkgManager: manager.name,
      pkgManagerAlias: manager.alias,
      pkgManagerVersion: managerVersion,
    })
  );
}
