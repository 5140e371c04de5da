import fs from "node:fs/promises";
import path from "node:path";
import { ensureFolder } from "../base/atomic.js";
import { codeOf, messageOf, PkgtestError } from "../base/errors.js";
import { memoize } from "../base/memoize.js";
import type { Download } from "../managers/manager.js";
import { asTask, type Emit } from "../model/events.js";
import type { Registry } from "../registry/registry.js";
import { unpackTarball } from "./tarball.js";

/** Gives the host folder of an unpacked npm package, downloading it once with its integrity checked. */
export type Toolbox = (download: Download) => Promise<string>;

export function createToolbox(registry: Registry, cacheFolder: string, emit: Emit): Toolbox {
  async function unpack(name: string, version: string, folder: string): Promise<void> {
    const known = (await registry.versions(name))?.versions[version];
    const published = known ?? (await registry.versions(name, { fresh: true }))?.versions[version];
    if (!published) {
      throw new PkgtestError(
        `The registry has no ${name}@${version}.`,
        "Choose another version of that tool in your config.",
      );
    }
    await unpackTarball(await registry.tarball({ name, version, dist: published.dist }), folder);
  }

  async function fill({ name, version, overlay, commands }: Download, draft: string): Promise<void> {
    await unpack(name, version, draft);
    if (overlay) {
      const second = path.join(draft, ".overlay");
      await unpack(overlay.name, version, second);
      await fs.rename(path.join(second, overlay.file), path.join(draft, overlay.file));
      await fs.rm(second, { recursive: true });
    }
    for (const [file] of Object.values(commands)) await fs.chmod(path.join(draft, file), 0o755);
  }

  return memoize(folderNameOf, async (download: Download) => {
    const folder = path.join(cacheFolder, "tools", folderNameOf(download));
    const label = `Downloading ${download.name} ${download.version}`;
    try {
      // A folder that has lost its commands is damaged, and is fetched again.
      for (const [file] of Object.values(download.commands)) {
        await fs.access(path.join(folder, file)).catch(() => removeIfThere(folder, file));
      }
      return await ensureFolder(folder, (draft) => asTask(emit, label, () => fill(download, draft)));
    } catch (error) {
      if (error instanceof PkgtestError) throw error;
      throw new PkgtestError(
        `Cannot unpack ${download.name}@${download.version} into ${folder}: ${messageOf(error)}`,
        codeOf(error) === "ENOSPC"
          ? 'Free some space ("pkgtest cache gc").'
          : "Set PKGTEST_CACHE_DIR to a writable folder.",
      );
    }
  });
}

export function folderNameOf({ name, version, overlay }: Download): string {
  return `${(overlay?.name ?? name).replace("@", "").replace("/", "+")}@${version}`;
}

/** Looks twice, since another run may have put the whole folder there since the file was missed. */
async function removeIfThere(folder: string, file: string): Promise<void> {
  const exists = (target: string): Promise<boolean> =>
    fs.access(target).then(
      () => true,
      () => false,
    );
  if ((await exists(folder)) && !(await exists(path.join(folder, file))))
    await fs.rm(folder, { recursive: true, force: true });
}
