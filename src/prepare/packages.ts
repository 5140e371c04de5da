import { existsSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import PQueue from "p-queue";
import { PkgtestError } from "../base/errors.js";
import { memoize } from "../base/memoize.js";
import type { Config, PackConfig } from "../model/config.js";
import type { PackedPackage, Tarball } from "../model/package.js";
import { hasBuild, publishedFolderOf } from "./build-steps.js";
import { builtOrKept } from "./kept-builds.js";
import { detectInstaller } from "./own-manager.js";
import { build, type Packer, type PackSource, pack } from "./pack.js";
import { needsSandbox, rootOf } from "./pack-place.js";
import { isUnpublishable } from "./siblings.js";
import { isFolder, type Source } from "./sources.js";
import { inspectTarball, stageTarballs } from "./stage.js";

export interface Packers extends Packer {
  configOf(source: PackSource): Promise<Pick<Config, "pack"> & Partial<Config>>;
  /** Absent where everything is packed on the host. */
  inSandbox?(source: PackSource): Promise<Tarball>;
  /** A build whose inputs have not changed is not run again. */
  reuses?: boolean;
}

/** Gives a function that packs a source. Each folder is packed once, however many packages need it. */
export function createPacking(scratch: string, packers: Packers): (source: Source) => Promise<PackedPackage> {
  // Pack scripts in one workspace may build the same files.
  const queue = new PQueue({ concurrency: 1 });
  const buildWorkspace = memoize(
    (root: string, command: string) => `${root} ${command}`,
    (root, command) => build(command, { folder: root, manifest: { name: "the workspace", version: "" } }, packers),
  );
  const onHost = async (source: PackSource, config: PackConfig): Promise<Tarball> => {
    if (config.workspaceBuild && !packers.ignoreScripts) await buildWorkspace(rootOf(source), config.workspaceBuild);
    return inspectTarball(await pack(source, await fs.mkdtemp(path.join(scratch, "pack-")), packers, config));
  };
  const packOnce = memoize(
    (source) => source.folder,
    async (source: PackSource): Promise<Omit<PackedPackage, "siblings">> => {
      const { pack: config, sandbox } = await packers.configOf(source);
      const inSandbox =
        packers.inSandbox && (await needsSandbox(source, config, packers)) ? packers.inSandbox : undefined;
      const make = (): Promise<Tarball> => (inSandbox ? inSandbox(source) : onHost(source, config));
      // Without a lockfile, a sandbox installs other versions from one day to the next.
      const isRepeatable = inSandbox
        ? !source.isFetched && detectInstaller([rootOf(source)]).hasLockfile
        : hasBuild(source.manifest, config);
      const onReuse = (): void =>
        packers.emit({
          type: "notice",
          message: `The last build of ${source.manifest.name} is reused, since nothing that it reads has changed.`,
        });
      const tarball = await queue.add(() =>
        packers.reuses && !packers.ignoreScripts && isRepeatable
          ? builtOrKept(source, [config, inSandbox && sandbox], { ...packers, scratch, onReuse }, make)
          : make(),
      );
      if (inSandbox) return withSameName(tarball, source);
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
function withSameName(tarball: Tarball, { manifest, folder, workspace, unpackable }: PackSource): Tarball {
  const isNamedByBuild = unpackable || (manifest.private && (!workspace || workspace.root === folder));
  if (tarball.manifest.name === manifest.name || isNamedByBuild) return tarball;
  throw new PkgtestError(
    `The build made a package called ${tarball.manifest.name}, and the package.json in ${folder} says ${manifest.name}.`,
    "Give both the same name, or build it yourself and name the published folder with --package.",
  );
}
