// A manager's cache with the file suite's tools in it, and a lockfile of just those, which save most of an install's time.
// Each project unpacks a copy, which goes with its sandbox.
import fs from "node:fs";
import path from "node:path";
import { sha256 } from "../../base/sha256.js";
import type { Image } from "../../images/image.js";
import { MANAGERS } from "../../managers/index.js";
import { asTask } from "../../model/events.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { Mount } from "../../sandbox/engines/engine.js";
import type { Sandbox } from "../../sandbox/sandbox.js";
import { toolRanges } from "../../suites/file/tools.js";
import type { Run } from "../open-run.js";
import type { WarmingRun } from "./bare-sandbox.js";
import { type Contents, lockfilePathOf, newestOf, type Served, warmUp } from "./warm-up.js";

const FORMAT = 1;
const MOST_GENERATIONS = 3;
/** The whole folder is mounted, since an engine that cannot mount streams a folder but takes a file in one piece. */
const MOUNTED_AT = `${SANDBOX_PATHS.mounts}/warm`;
const ARCHIVE = `${MOUNTED_AT}/cache.tar`;

export interface WarmCache {
  mount: Mount;
  /** The packages in it, which the gateway will not be asked for and the audit must still list. */
  served: Served;
  copyInto(sandbox: Sandbox): Promise<void>;
}

/** Gives nothing where a project would gain nothing, or where the cache cannot be made: its install then does it all. */
export async function warmCacheFor(
  project: Project,
  image: Image,
  run: WarmingRun & Pick<Run, "emit" | "environment">,
): Promise<WarmCache | undefined> {
  const { manager, managerVersion, node } = project;
  const { manifest, config } = run.plan.subjectOf(project);
  const { packageStore } = MANAGERS[manager.name];
  const ranges = Object.entries(toolRanges(project, manifest, (await run.plan.testFilesOf(project)).paths));
  // The user's own lockfile or flags may ask for another tree than this one.
  if (
    !packageStore ||
    ranges.length === 0 ||
    manager.via === "corepack" ||
    manager.installCliArgs ||
    config.locksFolder
  )
    return undefined;
  try {
    const tools = Object.fromEntries(
      await Promise.all(
        ranges.map(async ([name, range]) => [name, await run.plan.versions.require(name, range, node)]),
      ),
    );
    const { registry, engine, cachedFolder } = run.services;
    const origins = [registry.urls, ranges.map(([name]) => registry.projectSource(name))];
    const inputs = [FORMAT, manager.name, managerVersion, tools, image.name, engine.architecture, origins];
    const inside = `${SANDBOX_PATHS.managerData}/${packageStore}`;
    const label = `Warming the cache of ${manager.name} ${managerVersion}`;
    const make = (draft: string): Promise<void> =>
      asTask(run.emit, label, () => warmUp(draft, inside, tools, project, image, run));
    for (let generation = 0; generation < MOST_GENERATIONS; generation++) {
      const name = `${manager.name}-${sha256(JSON.stringify(inputs), 32)}`;
      const folder = await cachedFolder(path.join(run.environment.cacheFolder, "warm", name), make);
      const { served, lockfile, newest }: Contents = JSON.parse(
        await fs.promises.readFile(path.join(folder, "contents.json"), "utf8"),
      );
      // After a release of something that the tools need, a fresh install would differ. That leads to a newer cache.
      const newestNow = await newestOf(served, tools, run);
      inputs.push(String(newestNow));
      if (String(newestNow) !== String(newest)) continue;
      return {
        mount: { source: folder, target: MOUNTED_AT },
        served,
        async copyInto(sandbox) {
          await unpack(sandbox, inside);
          await sandbox.writeFiles([{ path: lockfilePathOf(project), contents: lockfile }]);
        },
      };
    }
    return undefined;
  } catch {
    return undefined;
  }
}

/** A copy that fails halfway is removed, and the manager starts from nothing. */
async function unpack(sandbox: Sandbox, inside: string): Promise<void> {
  const argv = ["sh", "-c", 'mkdir -p "$1" && tar -xf "$2" -C "$1" || rm -rf "$1"', "sh", inside, ARCHIVE];
  await sandbox.exec({ argv, cwd: "/", env: {}, path: [], timeoutMs: 120_000, onOutput() {} });
}
