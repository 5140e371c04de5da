// A build in a sandbox sees no file that git ignores. A publish from the user's folder may still pack some.
import fs from "node:fs";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import packlist from "npm-packlist";
import type { Manifest, Tarball } from "../model/package.js";
import { readTarball } from "../registry/read-tarball.js";

/** Those of them that the tarball lacks. `copied` are the files that the sandbox was given, from the same folder. */
export async function ignoredButPacked(
  folder: string,
  manifest: Manifest,
  copied: Set<string>,
  { files }: Tarball,
): Promise<string[]> {
  const topOf = (file: string): string => file.split("/", 1)[0] ?? "";
  // What lies in a folder that the build writes to is an earlier build's, and may not survive the next.
  const built = new Set(files.filter((file) => !copied.has(file)).map(topOf));
  const packed = new Set(files);
  const tree = {
    path: folder,
    package: { ...manifest, bundleDependencies: [] },
    isProjectRoot: true,
    edgesOut: new Map(),
  };
  return (await packlist(tree))
    .filter((file) => !copied.has(file) && !packed.has(file) && !built.has(topOf(file)))
    .sort();
}

/** Writes a copy of the tarball that also has these files of the folder. */
export async function withFiles(tarball: string, folder: string, files: string[]): Promise<string> {
  const target = `${tarball}.whole.tgz`;
  const tar = (await import("tar-stream")).pack();
  const written = pipeline(tar, createGzip(), fs.createWriteStream(target));
  written.catch(() => {});
  await readTarball(tarball, tarball, (entries) =>
    entries.on("entry", (header, contents, next) => contents.pipe(tar.entry(header, next))),
  );
  for (const file of files) {
    const source = path.join(folder, file);
    const mode = fs.statSync(source).mode & 0o100 ? 0o755 : 0o644;
    tar.entry({ name: `package/${file}`, mode, mtime: new Date(0) }, await fs.promises.readFile(source));
  }
  tar.finalize();
  await written;
  return target;
}
