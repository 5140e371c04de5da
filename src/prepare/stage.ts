import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { messageOf, PkgtestError } from "../base/errors.js";
import { INPUT_LIMITS, LimitError } from "../base/input-limits.js";
import { parseManifest } from "../config/manifest.js";
import type { PackedPackage, Tarball } from "../model/package.js";
import { SANDBOX_PATHS } from "../model/sandbox-paths.js";
import { readTarballFiles } from "./tarball.js";

export async function inspectTarball(file: string): Promise<Tarball> {
  const sizes = new Map<string, number>();
  const isManifest = (name: string, size: number): boolean => sizes.set(name, size) && name === "package.json";
  const hint = 'Give --package a folder, a file made by "npm pack", or name@version.';
  const found = await readTarballFiles(file, isManifest, INPUT_LIMITS.manifestBytes).catch((error: unknown) => {
    if (error instanceof LimitError) throw error;
    throw new PkgtestError(`${file} is not a package tarball: ${messageOf(error)}`, hint);
  });
  const manifest = found.get("package.json");
  if (!manifest) throw new PkgtestError(`${file} has no package.json.`, hint);
  const hash = createHash("sha512");
  for await (const chunk of fs.createReadStream(file)) hash.update(chunk);
  return {
    path: file,
    integrity: `sha512-${hash.digest("base64")}`,
    manifest: parseManifest(manifest, `package.json in ${file}`),
    files: [...sizes.keys()].sort(),
    sizes,
  };
}

/** Copies a package and its siblings into a new folder, for sandboxes to mount. */
export async function stageTarballs(tarball: Tarball, siblings: Tarball[], scratch: string): Promise<PackedPackage> {
  const folder = await fs.promises.mkdtemp(path.join(scratch, "tarballs-"));
  await fs.promises.chmod(folder, 0o755);
  const staged = await Promise.all(siblings.map((sibling) => stageTarball(sibling, folder)));
  return { ...(await stageTarball(tarball, folder)), siblings: staged };
}

async function stageTarball(tarball: Tarball, folder: string): Promise<Tarball> {
  const staged = path.join(folder, fileNameOf(tarball));
  await fs.promises.copyFile(tarball.path, staged);
  await fs.promises.chmod(staged, 0o644);
  return { ...tarball, path: staged };
}

/** How a project depends on a staged tarball. It names no version, so that a lockfile outlives a release. */
export function tarballSpec(tarball: Tarball): string {
  return `file:${path.posix.relative(SANDBOX_PATHS.project, SANDBOX_PATHS.tarballs)}/${fileNameOf(tarball)}`;
}

function fileNameOf({ manifest }: Tarball): string {
  return `${manifest.name
    .replace(/^@/, "")
    .replace("/", "__")
    .replace(/[^\w.-]/g, "_")}.tgz`;
}
