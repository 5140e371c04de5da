import fs from "node:fs";
import path from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import zlib from "node:zlib";

/** Reads some of a package tarball's files, by their paths in the package. Of a longer file, the first bytes. */
export async function readTarballFiles(
  tarballPath: string,
  wanted: (path: string, size: number) => boolean,
  maxBytesEach: number,
): Promise<Map<string, Buffer>> {
  const { extract } = await import("tar-stream");
  const found = new Map<string, Buffer>();
  const entries = extract();
  entries.on("entry", ({ name, type, size: whole = 0 }, contents, next) => {
    const file = withoutTopFolder(name);
    const chunks: Buffer[] = [];
    const isWanted = type !== "directory" && file !== "" && wanted(file, whole);
    let size = 0;
    contents.on("data", (data) => {
      const chunk = data as Buffer;
      if (isWanted && size < maxBytesEach) chunks.push(chunk);
      size += chunk.length;
    });
    contents.on("end", () => {
      if (isWanted) found.set(file, Buffer.concat(chunks).subarray(0, maxBytesEach));
      next();
    });
  });
  await pipeline(await openTar(tarballPath), entries);
  return found;
}

/** Unpacks a package tarball's files and folders, readable by everyone. As in npm, links are left out. */
export async function unpackTarball(tarballPath: string, folder: string): Promise<void> {
  const { extract } = await import("tar-fs");
  const options: Parameters<typeof extract>[1] & { chown: boolean; umask: number } = {
    strip: 1,
    ignore: (_name, header) => header?.type !== "file",
    map: (header) => ({ ...header, mode: header.mode & 0o111 ? 0o755 : 0o644 }),
    chown: false,
    umask: 0,
  };
  await pipeline(await openTar(tarballPath), extract(folder, options));
  // Folders are made under the user's umask, and the sandbox's user is another.
  for (const entry of await fs.promises.readdir(folder, { recursive: true, withFileTypes: true })) {
    if (entry.isDirectory()) await fs.promises.chmod(path.join(entry.parentPath, entry.name), 0o755);
  }
}

async function openTar(file: string): Promise<Readable> {
  const handle = await fs.promises.open(file);
  const { buffer } = await handle.read(Buffer.alloc(2), 0, 2, 0);
  const bytes = handle.createReadStream({ start: 0 });
  if (buffer.readUInt16BE() !== 0x1f8b) return bytes;
  const tar = zlib.createGunzip();
  return bytes.on("error", (error) => tar.destroy(error)).pipe(tar);
}

function withoutTopFolder(name: string): string {
  return path.posix.normalize(name).split("/").slice(1).join("/");
}
