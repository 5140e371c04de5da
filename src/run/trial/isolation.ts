// Makes a project safe for calls that nobody has vouched for: no network, nothing of the user's, and no way to damage it.
import path from "node:path";
import { PkgtestError } from "../../base/errors.js";
import { NO_NETWORK } from "../../config/defaults.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { createScratch } from "../../prepare/scratch.js";
import { type Installed, Installer } from "../install/installer.js";
import type { Services } from "../services.js";
import { ProjectRecord } from "./record.js";
import type { Trial } from "./trial.js";

export interface Isolation {
  /** Gives the project in a sandbox that is cut off. That is `installed` itself, unless the user has put something in it. */
  enter(installed: Installed): Promise<Installed>;
  /** Makes the project's files writable again, for `pkgtest shell`. */
  undo(installed: Installed): Promise<void>;
  close(): void;
}

export function isolationFor(trial: Trial, installer: Installer, services: Services, signal: AbortSignal): Isolation {
  const { label, environment, source } = trial;
  const { sandbox, passed } = environment;
  const usersFiles = [...passed.links, ...(source.kind === "fresh" ? source.files : [])].map((file) => file.path);
  const needsCopy = usersFiles.length + passed.mounts.length + Object.keys(sandbox.env).length > 0;
  let ofCopy: Installer | undefined;
  let isReadOnly = false;

  /** A mount cannot be taken back, so the installed files move to a sandbox that never had one. */
  async function copyOf(installed: Installed): Promise<Installed> {
    const scratch = await createScratch(services.environment);
    try {
      const archive = path.join(scratch.folder, "project.tar");
      await archiveOf(installed, archive);
      const bare: Trial = {
        ...trial,
        label: { ...label, id: `${label.id}-isolated` },
        environment: {
          ...environment,
          attempt: installer.attempt,
          sandbox: { ...sandbox, env: {}, path: [], passFiles: [], ports: [], network: NO_NETWORK },
          passed: { ...passed, mounts: [], links: [] },
        },
        source: { ...source, archive },
      };
      ofCopy?.close();
      ofCopy = new Installer(
        bare,
        services,
        new ProjectRecord(bare.label, environment.project, services.now, () => {}),
        signal,
      );
      const copy = await ofCopy.install();
      if (usersFiles.length > 0) await prepare(copy, ["rm", "-rf", "--", ...usersFiles]);
      return copy;
    } finally {
      await scratch.remove();
    }
  }

  return {
    async enter(installed) {
      const isolated = needsCopy ? await copyOf(installed) : installed;
      installer.cutOff();
      ofCopy?.cutOff();
      await prepare(isolated, ["chmod", "-R", "a-w", SANDBOX_PATHS.project]);
      isReadOnly = !needsCopy;
      return isolated;
    },
    async undo(installed) {
      if (isReadOnly) await prepare(installed, ["chmod", "-R", "u+w", SANDBOX_PATHS.project]);
    },
    close: () => ofCopy?.close(),
  };
}

export function archiveOf({ sandbox, limits }: Installed, file: string): Promise<void> {
  // Twice the disk, since a tar holds each hard link's contents again.
  return sandbox.archive(SANDBOX_PATHS.scratch, file, limits.disk * 2);
}

async function prepare({ steps, project }: Installed, argv: string[]): Promise<void> {
  const step = { label: "isolate", argv, timeoutMs: project.entry.installTimeoutMs };
  const { status, output, note } = await steps.run("isolate", step);
  if (status === "passed") return;
  throw new PkgtestError(
    `The project could not be made safe for calling the package: ${note ?? output.trim().slice(-600)}`,
    'Use an image that has chmod and rm, or leave "calls", "readme" and "plugins" out of checks.suites.',
  );
}
