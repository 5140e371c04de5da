import fs from "node:fs/promises";
import path from "node:path";
import PQueue from "p-queue";
import { memoize } from "../base/memoize.js";
import { asTask, type Emit } from "../model/events.js";
import type { PackedPackage, Tarball } from "../model/package.js";
import { type Packer, type PackSource, pack } from "./pack.js";
import { isUnpublishable } from "./siblings.js";
import { isFolder, type Source } from "./sources.js";

export interface Packing {
  /** The folder for sandboxes to mount. It exists at once, and holds the tarballs once `packed` resolves. */
  folder: string;
  packed: Promise<PackedPackage>;
}

/** Gives a function that starts packing a source. Each folder is packed once, however many packages need it. */
export function createPacking(scratch: string, packer: Packer, emit: Emit): (source: Source) => Promise<Packing> {
  // One at a time, since pack scripts in one workspace may build the same files.
  const queue = new PQueue({ concurrency: 1 });
  const packOnce = memoize(
    (source) => source.folder,
    (source: PackSource): Promise<Tarball> =>
      queue.add(() =>
        asTask(emit, `Packing ${source.manifest.name}`, async () => {
          const packing = pack(source, await fs.mkdtemp(path.join(scratch, "pack-")), packer);
          const [file, { inspectTarball }] = await Promise.all([packing, import("./stage.js")]);
          return inspectTarball(file);
        }),
      ),
  );

  async function stage(source: Source, folder: string): Promise<PackedPackage> {
    // Dependencies first: a package's build may need theirs.
    const siblings: Tarball[] = [];
    for (const sibling of isFolder(source) ? source.siblings.toReversed() : []) siblings.push(await packOnce(sibling));
    const tarball = isFolder(source) ? await packOnce(source) : source;
    const manifests = [tarball, ...siblings].map(({ manifest }) => manifest);
    const usable = siblings.filter(({ manifest }) => !isUnpublishable(manifest.name, manifests));
    const { stageTarball } = await import("./stage.js");
    return {
      ...(await stageTarball(tarball, folder)),
      folder: isFolder(source) ? source.folder : undefined,
      siblings: await Promise.all(usable.map((sibling) => stageTarball(sibling, folder))),
    };
  }

  return async (source) => {
    const folder = await fs.mkdtemp(path.join(scratch, "tarballs-"));
    await fs.chmod(folder, 0o755);
    const packed = stage(source, folder);
    packed.catch(() => {});
    return { folder, packed };
  };
}
