import fs from "node:fs";
import path from "node:path";
import { BoundedOutput } from "../../base/bounded-output.js";
import { Masker } from "../../base/mask.js";
import { GB, MB } from "../../base/units.js";
import { NO_NETWORK } from "../../config/defaults.js";
import type { GatewaySession } from "../../gateway/session.js";
import type { Image } from "../../images/image.js";
import { LOCK_FORMATS } from "../../locks/formats.js";
import { MANAGERS } from "../../managers/index.js";
import { NPM_ENV } from "../../managers/npm.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { streamIn } from "../../sandbox/connect.js";
import type { Run } from "../open-run.js";
import { type ServedSandbox, serveSandbox } from "../serve.js";
import { toolsFor } from "./tools.js";

const LARGEST_ARCHIVE = GB;
const SHOWN_BYTES = 1500;
const LARGEST_LOCKFILE = 8 * MB;

export type WarmingRun = Pick<Run, "id" | "plan" | "services" | "toolbox" | "signal">;

export interface Contents {
  served: Served;
  lockfile: string;
  newest: unknown[];
}

export function warmUp(
  draft: string,
  inside: string,
  dependencies: Record<string, string>,
  project: Project,
  image: Image,
  run: WarmingRun,
): Promise<void> {
  return installAlone(dependencies, project, image, run, async ({ sandbox, session }, failure) => {
    if (failure) throw new Error(failure);
    const archive = path.join(draft, "cache.tar");
    await sandbox.archive(inside, archive, LARGEST_ARCHIVE);
    await fs.promises.chmod(archive, 0o644);
    const served = await session.served();
    const lockfile = String((await sandbox.readFile(lockfilePathOf(project), LARGEST_LOCKFILE)) ?? "");
    const contents: Contents = { served, lockfile, newest: await newestOf(served, dependencies, run) };
    await fs.promises.writeFile(path.join(draft, "contents.json"), JSON.stringify(contents));
  });
}

/** Installs packages with the project's manager, in a sandbox where no script runs and that has nothing of the user's. */
export async function installAlone(
  dependencies: Record<string, string>,
  project: Project,
  image: Image,
  run: WarmingRun,
  use: (served: ServedSandbox, failure: string | undefined) => Promise<void>,
): Promise<void> {
  const { engine, gateway, registry } = run.services;
  const { limits } = run.plan.subjectOf(project).config.sandbox;
  const { settings, install } = MANAGERS[project.manager.name];
  const choice = { ...project.manager, yarnrc: {} };
  const { env, files = [] } = settings({
    choice,
    version: project.managerVersion,
    installScripts: false,
    overrides: {},
  });
  const { mounts, shims } = await toolsFor(
    project,
    { os: "linux", architecture: engine.architecture, libc: image.libc },
    run,
  );
  const container = await engine.start({ image: image.name, runId: run.id, mounts, limits });
  const access = { network: NO_NETWORK, limits, decoys: [], standInsFor: engine.architecture };
  const served = await serveSandbox(container, gateway, access, run.signal);
  const { sandbox, session, close } = served;
  try {
    await Promise.all(container.unmounted.map((mount) => streamIn(sandbox, mount)));
    const manifest = {
      path: `${SANDBOX_PATHS.project}/package.json`,
      contents: JSON.stringify({ private: true, dependencies }),
    };
    await sandbox.writeFiles([...shims, ...files, manifest, { path: `${SANDBOX_PATHS.home}/.keep`, contents: "" }]);
    const output = new BoundedOutput(SHOWN_BYTES);
    const { exitCode } = await sandbox.exec({
      argv: install.open,
      cwd: SANDBOX_PATHS.project,
      env: { HOME: SANDBOX_PATHS.home, ...NPM_ENV, ...env },
      path: [SANDBOX_PATHS.bin],
      timeoutMs: project.entry.installTimeoutMs,
      onOutput: (chunk) => output.add(chunk),
    });
    const printed = output.text(new Masker(registry.secrets()), "only its start and end are shown").trim();
    await use(served, session.trouble()?.message ?? (exitCode === 0 ? undefined : printed || `exit code ${exitCode}`));
  } finally {
    close();
  }
}

/** Changes with every release of a package that the tools brought along. The tools' own versions are fixed. */
export function newestOf(
  served: Served,
  tools: Record<string, string>,
  { services }: Pick<Run, "services">,
): Promise<unknown[]> {
  const names = new Set(served.map(({ name }) => name).filter((name) => !(name in tools)));
  return Promise.all(
    [...names].map(async (name) => Object.keys((await services.registry.versions(name))?.versions ?? {}).length),
  );
}

export function lockfilePathOf({ manager }: Project): string {
  return `${SANDBOX_PATHS.project}/${LOCK_FORMATS[manager.name].file}`;
}

export type Served = Awaited<ReturnType<GatewaySession["served"]>>;
