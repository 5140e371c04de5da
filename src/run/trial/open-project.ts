import { PkgtestError } from "../../base/errors.js";
import type { ProjectSandbox } from "../../model/suite.js";
import { auditFiles } from "../audit/audit.js";
import { type Installed, Installer } from "../install/installer.js";
import { whyNotTaken } from "../repository/tarball-taken.js";
import type { Services } from "../services.js";
import { archiveOf, isolationFor } from "./isolation.js";
import { ProjectRecord } from "./record.js";
import { replaceableSandbox } from "./replaceable.js";
import type { Observations, Receipt, Trial, Watch } from "./trial.js";

/** A project whose install has ended, well or badly. */
export interface OpenProject extends Installed {
  record: ProjectRecord;
  /** The sandbox as one suite sees it. */
  sandboxFor(suite: string): ProjectSandbox;
  /** The same, once the audit has ended and the project is isolated. There is no way back. */
  isolatedFor(suite: string): Promise<ProjectSandbox>;
  /** Records an error of pkgtest's own in `work`, and goes on. */
  guarded(work: () => Promise<void>): Promise<void>;
}

/**
 * Installs a trial's project, lends it to `use`, and removes it. It never rejects: pkgtest's own error is in the result.
 * `learnt` is what the registry told it.
 */
export async function withProject(
  trial: Trial,
  services: Services,
  watch: Watch,
  use: (project: OpenProject) => Promise<void>,
): Promise<Observations & { learnt: Omit<Receipt, "key"> }> {
  const { label, environment, source } = trial;
  const { signal } = watch;
  const record = new ProjectRecord(label, environment.project, services.now, watch.emit);
  const secrets = [...environment.sandbox.secrets, ...services.registry.secrets()];
  const guarded = (work: () => Promise<void>): Promise<void> =>
    work().catch((error: unknown) => record.threw(error, { run: services.signal, project: signal }, secrets));
  const installer = new Installer(trial, services, record, signal);
  const isolation = isolationFor(trial, installer, services, signal);
  let notTaken: string | undefined;

  await guarded(async () => {
    signal.throwIfAborted();
    if (await installer.hasNothingToTest()) return;
    let installed = await installer.install();
    if (source.overridden && installed.test.status === "passed")
      notTaken = await whyNotTaken(installed, trial.release, source.overridden);
    if (notTaken)
      installed.test = { ...installed.test, status: "failed", note: `The tarball was not used: ${notTaken}.` };
    record.add(installed.test);

    const reinstall = async (): Promise<Installed> => {
      signal.throwIfAborted();
      installed = await installAgain(installer);
      return installed;
    };
    installed.session.enter("test");
    let isolated: Promise<OpenProject["sandboxFor"]> | undefined;
    const alive = async (): Promise<Installed> => (installed.steps.isAlive ? installed : reinstall());
    const isolate = async (): Promise<OpenProject["sandboxFor"]> => {
      await auditFiles(installed, "test", record.result);
      const enter = async (): Promise<Installed> => isolation.enter(await alive());
      return replaceableSandbox(await enter(), enter, record.result.audit);
    };
    const isolatedFor = async (suite: string): Promise<ProjectSandbox> => {
      isolated ??= isolate();
      return (await isolated)(suite);
    };
    await use({
      ...installed,
      record,
      guarded,
      sandboxFor: replaceableSandbox(installed, reinstall, record.result.audit),
      isolatedFor,
    });
    if (signal.aborted || !installed.steps.isAlive) return;
    if (!isolated) await auditFiles(installed, "test", record.result);
    await watch.beforeRemoval?.(record.result, installer.attempt, (file) =>
      record.timed("keeping", () => isolation.undo(installed).then(() => archiveOf(installed, file))),
    );
  });
  isolation.close();
  installer.close();
  const { attempt, lockfile, learnt } = installer;
  return { result: record.finish(), attempt, lockfile, notTaken, learnt };
}

async function installAgain(installer: Installer): Promise<Installed> {
  const installed = await installer.install();
  if (installed.test.status !== "passed") {
    throw new PkgtestError(
      `The project's sandbox died, and the install failed in the next:\n${installed.test.output.trim().slice(-600)}`,
      "Run again. If it recurs, the install does not give the same result each time.",
    );
  }
  installed.session.enter("test");
  return installed;
}
