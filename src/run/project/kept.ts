import fs from "node:fs";
import { ensureFolder } from "../../base/atomic.js";
import { PkgtestError } from "../../base/errors.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { FileAudit } from "../audit/files.js";
import { type Installation, type Installed, imageFor, installProject, startSandbox } from "../install/installed.js";
import type { Run } from "../open-run.js";
import { rerunCommand } from "../rerun.js";
import { ProjectLogs } from "../sandbox/logs.js";
import { KEPT_VERSION, type KeptRecord, keptFiles, keptFolder, readKept } from "./kept-store.js";

/** Keeps the sandbox's files. The host never unpacks them: the tar only ever goes back into a sandbox. */
export async function keepProject(
  { project, sandbox, limits, attempt }: Installed,
  run: Pick<Run, "environment" | "options" | "emit">,
): Promise<void> {
  const { id, packageName, node, managerVersion } = project;
  const folder = keptFolder(run.environment, packageName, id);
  await fs.promises.rm(folder, { recursive: true, force: true });
  await ensureFolder(folder, async (draft) => {
    await fs.promises.chmod(draft, 0o700);
    const files = keptFiles(draft);

    // Twice the disk, since a tar holds each hard link's contents again.
    await sandbox.archive(SANDBOX_PATHS.scratch, files.archive, limits.disk * 2);
    const record: KeptRecord = {
      version: KEPT_VERSION,
      id,
      package: packageName,
      cwd: run.environment.cwd,
      node,
      managerVersion,
      toolchain: attempt.toolchain,
      keptAt: new Date().toISOString(),
    };
    await fs.promises.writeFile(files.record, JSON.stringify(record, null, 2));
  });
  const reopen = rerunCommand({ ...project, selectedBy: [...project.selectedBy, "--project", id] }, run.options, [
    "shell",
  ]);
  run.emit({ type: "notice", message: `Kept ${id}. Reopen it with: ${reopen}` });
}

/** The project as it was kept, or else a fresh install. */
export async function reopenOrInstall(installation: Installation): Promise<Installed> {
  const { project, run } = installation;
  const folder = keptFolder(run.environment, project.packageName, project.id);
  const kept = readKept(folder);
  if (!kept) return installProject(installation);
  if (kept.version > KEPT_VERSION) {
    throw new PkgtestError(
      `A newer pkgtest kept ${project.id} (format ${kept.version}).`,
      "Upgrade pkgtest, or pass --fresh.",
    );
  }
  run.emit({
    type: "notice",
    message: `Reopening ${project.id} as it was kept at ${kept.keptAt}. --fresh installs it anew.`,
  });
  const attempt = { toolchain: kept.toolchain, optionalPeers: true };
  const asKept = { ...installation, project: { ...project, node: kept.node, managerVersion: kept.managerVersion } };
  const startMs = run.now();
  const logs = await ProjectLogs.open(run.environment.cwd, `${project.id}-reopened`);
  const open = await startSandbox(asKept, { image: await imageFor(asKept, kept.toolchain), logs });
  await open.sandbox.unpack(SANDBOX_PATHS.scratch, fs.createReadStream(keptFiles(folder).archive));
  const test = {
    suite: "install",
    name: "as it was kept",
    status: "passed",
    startMs,
    durationMs: run.now() - startMs,
    output: "",
  } as const;
  return { ...open, attempt, suites: [], files: await FileAudit.begin(open.sandbox), test };
}
