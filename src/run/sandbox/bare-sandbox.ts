// A sandbox with the project's manager, scripts off, and nothing of the user's or the package's. What is made here may be cached.
import { BoundedOutput } from "../../base/bounded-output.js";
import { Masker } from "../../base/mask.js";
import { NO_NETWORK } from "../../config/defaults.js";
import type { Image } from "../../images/image.js";
import { MANAGERS } from "../../managers/index.js";
import { NPM_ENV } from "../../managers/npm.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { streamIn } from "../../sandbox/connect.js";
import type { Mount } from "../../sandbox/engines/engine.js";
import type { Run } from "../open-run.js";
import { type ServedSandbox, serveSandbox } from "../serve.js";
import { toolsFor } from "./tools.js";

const SHOWN_BYTES = 1500;

export type WarmingRun = Pick<Run, "id" | "plan" | "services" | "toolbox" | "signal">;

export interface BareSandbox extends ServedSandbox {
  /** Runs a command in the project's folder. It gives the reason if that fails. */
  exec(argv: string[]): Promise<string | undefined>;
}

export async function inBareSandbox(
  project: Project,
  image: Image,
  run: WarmingRun,
  moreMounts: Mount[],
  use: (bare: BareSandbox) => Promise<void>,
): Promise<void> {
  const { engine, gateway, registry } = run.services;
  const { limits } = run.plan.subjectOf(project).config.sandbox;
  const { env, files = [] } = MANAGERS[project.manager.name].settings({
    choice: { ...project.manager, yarnrc: {} },
    version: project.managerVersion,
    installScripts: false,
    overrides: {},
  });
  const platform = { os: "linux", architecture: engine.architecture, libc: image.libc } as const;
  const { mounts, shims } = await toolsFor(project, platform, run);
  const container = await engine.start({
    image: image.name,
    runId: run.id,
    mounts: [...mounts, ...moreMounts],
    limits,
  });
  const access = { network: NO_NETWORK, limits, decoys: [], standInsFor: engine.architecture };
  const served = await serveSandbox(container, gateway, access, run.signal);
  const { sandbox, session, close } = served;
  const exec: BareSandbox["exec"] = async (argv) => {
    const output = new BoundedOutput(SHOWN_BYTES);
    const { exitCode } = await sandbox.exec({
      argv,
      cwd: SANDBOX_PATHS.project,
      env: { HOME: SANDBOX_PATHS.home, ...NPM_ENV, ...env },
      path: [SANDBOX_PATHS.bin],
      timeoutMs: project.entry.installTimeoutMs,
      onOutput: (chunk) => output.add(chunk),
    });
    const printed = output.text(new Masker(registry.secrets()), "only its start and end are shown").trim();
    return session.trouble()?.message ?? (exitCode === 0 ? undefined : printed || `exit code ${exitCode}`);
  };
  try {
    await Promise.all(container.unmounted.map((mount) => streamIn(sandbox, mount)));
    await sandbox.writeFiles([...shims, ...files, { path: `${SANDBOX_PATHS.home}/.keep`, contents: "" }]);
    await use({ ...served, exec });
  } finally {
    close();
  }
}
