import fs from "node:fs";
import path from "node:path";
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
import { serveSandbox } from "../serve.js";
import { toolsFor } from "./tools.js";

const LARGEST_ARCHIVE = GB;
const LARGEST_LOCKFILE = 8 * MB;

export type WarmingRun = Pick<Run, "id" | "plan" | "services" | "toolbox" | "signal">;

export interface Contents {
  served: Served;
  lockfile: string;
  newest: unknown[];
}

export async function warmUp(
  draft: string,
  inside: string,
  dependencies: Record<string, string>,
  project: Project,
  image: Image,
  run: WarmingRun,
): Promise<void> {
  const { engine, gateway } = run.services;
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
  const { sandbox, session, close } = await serveSandbox(container, gateway, access, run.signal);
  try {
    await Promise.all(container.unmounted.map((mount) => streamIn(sandbox, mount)));
    const manifest = {
      path: `${SANDBOX_PATHS.project}/package.json`,
      contents: JSON.stringify({ private: true, dependencies }),
    };
    await sandbox.writeFiles([...shims, ...files, manifest, { path: `${SANDBOX_PATHS.home}/.keep`, contents: "" }]);
    const { exitCode } = await sandbox.exec({
      argv: install.open,
      cwd: SANDBOX_PATHS.project,
      env: { HOME: SANDBOX_PATHS.home, ...NPM_ENV, ...env },
      path: [SANDBOX_PATHS.bin],
      timeoutMs: project.entry.installTimeoutMs,
      onOutput() {},
    });
    if (exitCode !== 0 || session.trouble()) throw new Error("the tools could not be installed");
    const archive = path.join(draft, "cache.tar");
    await sandbox.archive(inside, archive, LARGEST_ARCHIVE);
    await fs.promises.chmod(archive, 0o644);
    const served = await session.served();
    const lockfile = String((await sandbox.readFile(lockfilePathOf(project), LARGEST_LOCKFILE)) ?? "");
    const contents: Contents = { served, lockfile, newest: await newestOf(served, dependencies, run) };
    await fs.promises.writeFile(path.join(draft, "contents.json"), JSON.stringify(contents));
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
