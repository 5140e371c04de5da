// Pack scripts in one workspace may build the same files, so a pack that runs any has the host to itself.
import os from "node:os";
import PQueue from "p-queue";
import type { PackConfig } from "../model/config.js";
import type { Manifest } from "../model/package.js";
import { publishedFolderOf } from "./build-steps.js";

export type PackQueue = <Result>(runsScripts: boolean, pack: () => Promise<Result>) => Promise<Result>;

/** A folder that is published in the package's place may have scripts of its own. */
export function hasPackScripts(manifest: Manifest, config: PackConfig): boolean {
  const { scripts = {} } = manifest;
  return Boolean(
    config.build || publishedFolderOf(manifest, config) || scripts.prepack || scripts.prepare || scripts.postpack,
  );
}

/** Packs start in the order in which they were asked for. */
export function createPackQueue(): PackQueue {
  const sideBySide = new PQueue({ concurrency: os.availableParallelism() });
  let lastAlone: Promise<unknown> = Promise.resolve();
  let all: Promise<unknown> = lastAlone;
  return (runsScripts, pack) => {
    const packing = runsScripts ? all.then(pack) : lastAlone.then(() => sideBySide.add(pack));
    all = Promise.allSettled([all, packing]);
    if (runsScripts) lastAlone = all;
    return packing;
  };
}
