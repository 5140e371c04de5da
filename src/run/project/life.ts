import { clean } from "../../base/bounded-output.js";
import { Masker } from "../../base/mask.js";
import type { Project } from "../../model/project.js";
import type { ProjectResult } from "../../model/report.js";
import { auditFiles, auditNetwork } from "../audit/audit.js";
import type { OpenBench } from "../bench/open.js";
import { type Installation, type Installed, installProject } from "../install/installed.js";
import type { Run } from "../open-run.js";
import { keepProject } from "./kept.js";
import { ProjectRecord } from "./record.js";

/** What to do with each project: run its suites, a command or a shell. */
export interface Job {
  /** By default a project is installed afresh. */
  install?(installation: Installation): Promise<Installed>;
  usesFailedInstall?: boolean;
  use(installed: Installed, record: ProjectRecord): Promise<void>;
  /** Stops one project, for the reason that it gives. By default, only the end of the run does. */
  signalFor?(project: Project): AbortSignal;
  /** The result to show while the run goes on, where that differs. */
  preview?(result: ProjectResult): Promise<ProjectResult>;
  /** Told of every test that fails, the install too. */
  onFailure?(result: ProjectResult): Promise<void>;
}

/** The life of one project. It never rejects: pkgtest's own trouble is in the result. */
export async function runProject(project: Project, run: Run, job: Job): Promise<ProjectResult> {
  const signal = job.signalFor?.(project) ?? run.signal;
  const record = new ProjectRecord(project, run);
  let open: OpenBench | undefined;
  const onOpen = (opened: OpenBench): void => {
    open = opened;
  };
  try {
    signal.throwIfAborted();
    if (project.skipped) record.skip(project.skipped);
    else await live(await (job.install ?? installProject)({ project, run, record, signal, onOpen }), record, job);
  } catch (error) {
    const masker = new Masker([
      ...run.plan.subjectOf(project).config.sandbox.secrets,
      ...run.services.registry.secrets(),
    ]);
    if (signal.aborted) record.stop(run.signal.aborted ? "the run was interrupted" : String(signal.reason));
    else record.trouble(error, (text) => clean(text, masker));
  }
  if (open) {
    auditNetwork(open, record.result);
    open.close();
  }
  if (record.result.status !== "failed") record.result.installed = undefined;
  return record.finish();
}

async function live(installed: Installed, record: ProjectRecord, job: Job): Promise<void> {
  const { bench, test, files } = installed;
  const { project, run, session } = bench.parts;
  record.add(test);
  if (test.status === "failed") await job.onFailure?.(record.result);
  const isNeeded = !project.onlyIfInstallScripts || record.result.audit.installScripts.length > 0;
  if ((test.status === "passed" || job.usesFailedInstall) && isNeeded) {
    session.enter("test");
    await job.use(installed, record);
    await auditFiles(installed, files, "test", record.result);
  }

  const { preserveResources, iPreserveResources } = run.options;
  if (!isNeeded || !bench.isAlive) return;
  const { id, entry, manager, managerVersion, moduleType } = project;
  const isKept =
    preserveResources ||
    (await iPreserveResources?.({
      id,
      entry,
      passed: record.result.status === "passed",
      modType: moduleType,
      pkgManager: manager.name,
      pkgManagerAlias: manager.alias,
      pkgManagerVersion: managerVersion,
    }));
  if (isKept) await record.timed("keeping", () => keepProject(installed));
}
