// The host never unpacks a kept sandbox's files: the tar only ever goes back into a sandbox.
import fs from "node:fs/promises";
import { ensureFolder } from "../../base/atomic.js";
import { PkgtestError } from "../../base/errors.js";
import type { Project } from "../../model/project.js";
import { rerunArguments, rerunCommand } from "../rerun.js";
import type { Invocation } from "../subjects.js";
import type { Trial, Watch } from "../trial/trial.js";
import { KEPT_VERSION, type KeptRecord, keptFiles, keptFolder, readKept } from "./store.js";

/** Keeps a project's files under `--preserve`, or if `--ipreserve` is answered with a yes. */
export function keepIfAsked(project: Project, { options, environment, emit }: Invocation): Watch["beforeRemoval"] {
  const { id, packageName, entry, manager, moduleType } = project;
  return async ({ status, node, packageManagerVersion: managerVersion }, { toolchain }, archive) => {
    const isWanted =
      options.preserveResources ||
      (await options.iPreserveResources?.({
        id,
        entry,
        passed: status === "passed",
        modType: moduleType,
        pkgManager: manager.name,
        pkgManagerAlias: manager.alias,
        pkgManagerVersion: managerVersion,
      }));
    if (!isWanted) return;
    const folder = keptFolder(environment, packageName, id);
    await fs.rm(folder, { recursive: true, force: true });
    await ensureFolder(folder, async (draft) => {
      await fs.chmod(draft, 0o700);
      await archive(keptFiles(draft).archive);
      const { cwd } = environment;
      const keptAt = new Date().toISOString();
      const record: KeptRecord = {
        version: KEPT_VERSION,
        id,
        package: packageName,
        cwd,
        node,
        managerVersion,
        toolchain,
        keptAt,
      };
      await fs.writeFile(keptFiles(draft).record, JSON.stringify(record, null, 2));
    });
    const selected = rerunArguments({ ...project, selectedBy: [...project.selectedBy, "--project", id] }, options);
    emit({ type: "notice", message: `Kept ${id}. Reopen it with: ${rerunCommand(["shell", ...selected])}` });
  };
}

/** The trial that reopens its project as it was kept. It stays as it is where none was. */
export function asKept(trial: Trial, { environment: host, emit }: Invocation): Trial {
  const { label, environment, source } = trial;
  const folder = keptFolder(host, label.package, label.id);
  const kept = readKept(folder);
  if (!kept) return trial;
  if (kept.version > KEPT_VERSION)
    throw new PkgtestError(
      `A newer pkgtest kept ${label.id} (format ${kept.version}).`,
      "Upgrade pkgtest, or pass --fresh.",
    );
  emit({
    type: "notice",
    message: `Reopening ${label.id} as it was kept at ${kept.keptAt}. --fresh installs it anew.`,
  });
  return {
    ...trial,
    label: { ...label, id: `${label.id}-reopened` },
    environment: {
      ...environment,
      project: { ...environment.project, node: kept.node, managerVersion: kept.managerVersion },
      attempt: { toolchain: kept.toolchain, optionalPeers: true },
    },
    source: { ...source, archive: keptFiles(folder).archive },
  };
}
