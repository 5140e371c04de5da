import { existsSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import PQueue from "p-queue";
import { PkgtestError } from "../base/errors.js";
import { memoize } from "../base/memoize.js";
import type { PackConfig } from "../model/config.js";
import { asTask, type Emit } from "../model/events.js";
import type { PackedPackage, Tarball } from "../model/package.js";
import { publishedFolderOf } from "./build-steps.js";
import { type Packer, type PackSource, pack } from "./pack.js";
import { needsSandbox } from "./pack-place.js";
import { isUnpublishable } from "./siblings.js";
import { isFolder, type Source } from "./sources.js";
import { inspectTarball, stageTarballs } from "./stage.js";

export interface Packers extends Packer {
  configOf(source: PackSource): Promise<PackConfig>;
  /** Absent where everything is packed on the host. */
  inSandbox?(source: PackSource): Promise<Tarball>;
}

/** Gives a function that packs a source. Each folder is packed once, however many packages need it. */
export function createPacking(
  scratch: string,
  packers: Packers,
  emit: Emit,
): (source: Source) => Promise<PackedPackage> {
  // Pack scripts in one workspace may build the same files.
  const queue = new PQueue({ concurrency: 1 });
  const packOnce = memoize(
    (source) => source.folder,
    async (source: PackSource): Promise<Omit<PackedPackage, "siblings">> => {
      const config = await packers.configOf(source);
      if (packers.inSandbox && (await needsSandbox(source, config, packers)))
        return withSameName(await packers.inSandbox(source), source);
      const onHost = async (): Promise<Tarball> =>
        inspectTarball(await pack(source, await fs.mkdtemp(path.join(scratch, "pack-")), packers, config));
      const tarball = await queue.add(() => asTask(emit, `Packing ${source.manifest.name}`, onHost, "packing"));
      const from = publishedFolderOf(source.manifest, config);
      const folder = path.join(source.folder, from ?? "");
      const hasIndexOnDisk = existsSync(path.join(folder, "index.js"));
      return { ...(from ? withSameName(tarball, source) : tarball), folder, hasIndexOnDisk };
    },
  );

  return async (source) => {
    // Dependencies first: a package's build may need theirs.
    const siblings: Tarball[] = [];
    for (const sibling of isFolder(source) ? source.siblings.toReversed() : []) siblings.push(await packOnce(sibling));
    const tarball = isFolder(source) ? await packOnce(source) : source;
    const manifests = [tarball, ...siblings].map(({ manifest }) => manifest);
    const usable = siblings.filter(({ manifest }) => !isUnpublishable(manifest.name, manifests));
    return stageTarballs(tarball, usable, scratch);
  };
}

/** The plan was made from the name in the source's package.json. */
function withSameName(tarball: Tarball, { manifest, folder }: PackSource): Tarball {
  if (tarball.manifest.name === manifest.name) return tarball;
  throw new PkgtestError(
    `The build made a package called ${tarball.manifest.name}, and the package.json in ${folder} says ${manifest.name}.`,
    "Give both the same name, or build it yourself and name the published folder with --package.",
  );
}
