import fs from "node:fs";
import path from "node:path";
import { forEachFile, readTarball } from "../registry/read-tarball.js";

/** Reads some of a package tarball's files, by their paths in the package. Of a longer file, the first bytes. */
export async function readTarballFiles(
  tarballPath: string,
  wanted: (path: string, size: number) => boolean,
  maxBytesEach: number,
): Promise<Map<string, Buffer>> {
  const found = new Map<string, Buffer>();
  await forEachFile(tarballPath, tarballPath, (file, size) =>
    wanted(file, size) ? { maxBytes: maxBytesEach, take: (contents) => found.set(file, contents) } : undefined,
  );
  return found;
}

/** Unpacks a package tarball's files and folders, readable by everyone. As in npm, links are left out. */
export async function unpackTarball(tarballPath: string, folder: string): Promise<void> {
  const { extract } = await import("tar-fs");
  const options: Parameters<typeof extract>[1] & { chown: boolean; umask: number } = {
    strip: 1,
    // A file beside the top folder has no name once that is stripped.
    ignore: (name, header) => header?.type !== "file" || path.resolve(name) === path.resolve(folder),
    map: (header) => ({ ...header, mode: header.mode & 0o111 ? 0o755 : 0o644 }),
    chown: false,
    umask: 0,
  };
  await readTarball(tarballPath, tarballPath, (entries) =>
    extract(folder, Object.assign(options, { extract: entries })),
  );
  // Folders are made under the user's umask, and the sandbox's user is another.
  for (const entry of await fs.promises.readdir(folder, { recursive: true, withFileTypes: true })) {
    if (entry.isDirectory()) await fs.promises.chmod(path.join(entry.parentPath, entry.name), 0o755);
  }
}
