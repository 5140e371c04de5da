import fs from "node:fs/promises";
import path from "node:path";
import { removeWhenFree, renameWhenFree } from "../base/atomic.js";
import { codeOf, messageOf, PkgtestError } from "../base/errors.js";
import { memoize } from "../base/memoize.js";
import { ensureSealedFolder } from "../base/sealed-folder.js";
import { sha256 } from "../base/sha256.js";
import type { Download } from "../managers/manager.js";
import { asTask, type Emit } from "../model/events.js";
import type { PublishedVersion, Registry } from "../registry/registry.js";
import { unpackTarball } from "./tarball.js";

/** Gives the host folder of an unpacked npm package, downloading it once with its integrity checked. */
export type Toolbox = (download: Download) => Promise<string>;

type Published = Pick<PublishedVersion, "name" | "version" | "dist">;

export function createToolbox(registry: Registry, cacheFolder: string, emit: Emit): Toolbox {
  async function find(name: string, version: string): Promise<Published> {
    const known = (await registry.versions(name))?.versions[version];
    const published = known ?? (await registry.versions(name, { fresh: true }))?.versions[version];
    if (published) return { name, version, dist: published.dist };
    throw new PkgtestError(
      `The registry has no ${name}@${version}.`,
      "Choose another version of that tool in your config.",
    );
  }

  async function fill(
    { overlay, commands }: Download,
    main: Published,
    second: Published | undefined,
    draft: string,
  ): Promise<void> {
    await unpackTarball(await registry.tarball(main), draft);
    if (overlay && second) {
      const aside = path.join(draft, ".overlay");
      await unpackTarball(await registry.tarball(second), aside);
      await renameWhenFree(path.join(aside, overlay.file), path.join(draft, overlay.file));
      await removeWhenFree(aside);
    }
    for (const [file] of Object.values(commands)) await fs.chmod(path.join(draft, file), 0o755);
  }

  return memoize(folderNameOf, async (download: Download) => {
    const { name, version, overlay } = download;
    const [main, second] = await Promise.all([find(name, version), overlay && find(overlay.name, version)]);
    // Named by its contents too: one repository's registry may serve something else under the same name and version.
    const hashes = [main, second].map((each) => each?.dist.integrity ?? each?.dist.shasum ?? each?.dist.tarball);
    const contents = sha256(hashes.join(), 32);
    const folder = path.join(cacheFolder, "tools", `${folderNameOf(download)}-${contents}`);
    try {
      return await ensureSealedFolder(folder, (draft) =>
        asTask(emit, `Downloading ${name} ${version}`, () => fill(download, main, second, draft), "fetching"),
      );
    } catch (error) {
      if (error instanceof PkgtestError) throw error;
      throw new PkgtestError(
        `Cannot unpack ${name}@${version} into ${folder}: ${messageOf(error)}`,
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
