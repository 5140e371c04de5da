import fs from "node:fs";
import path from "node:path";
import { GB, MB } from "../../base/units.js";
import type { GatewaySession } from "../../gateway/session.js";
import type { Image } from "../../images/image.js";
import { LOCK_FORMATS } from "../../locks/formats.js";
import { MANAGERS } from "../../managers/index.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { Run } from "../open-run.js";
import type { ServedSandbox } from "../serve.js";
import { inBareSandbox, type WarmingRun } from "./bare-sandbox.js";

const LARGEST_ARCHIVE = GB;
const LARGEST_LOCKFILE = 8 * MB;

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
export function installAlone(
  dependencies: Record<string, string>,
  project: Project,
  image: Image,
  run: WarmingRun,
  use: (served: ServedSandbox, failure: string | undefined) => Promise<void>,
): Promise<void> {
  return inBareSandbox(project, image, run, [], async (bare) => {
    const contents = JSON.stringify({ private: true, dependencies });
    await bare.sandbox.writeFiles([{ path: `${SANDBOX_PATHS.project}/package.json`, contents }]);
    await use(bare, await bare.exec(MANAGERS[project.manager.name].install.open));
  });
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
