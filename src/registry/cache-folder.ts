// The cache is <cache>/registry/v1/{metadata,tarball}/<entry>/. A later format takes another number, and both can stay.
import fs from "node:fs/promises";
import path from "node:path";
import { draftOf, makeFolder, renameWhenFree } from "../base/atomic.js";
import { messageOf, PkgtestError } from "../base/errors.js";
import { sha256 } from "../base/sha256.js";

export const ENTRY_KINDS = ["metadata", "tarball"] as const;
export type EntryKind = (typeof ENTRY_KINDS)[number];

/** Appends to a file that is being made. */
export type Append = (bytes: Buffer) => Promise<void>;

export function entriesFolder(cacheFolder: string, kind: EntryKind): string {
  return path.join(cacheFolder, "registry", "v1", kind);
}

/** The label is for people. The key alone tells entries apart, also where file names ignore case. */
export function entryFolder(cacheFolder: string, kind: EntryKind, label: string, key: string): string {
  const readable = label
    .replace("/", "+")
    .replace(/[^\w@+.-]/g, "_")
    .slice(0, 120);
  const hash = sha256(key, 32);
  return path.join(entriesFolder(cacheFolder, kind), `${readable}-${hash}`);
}

/** The file appears whole, and only if `fill` succeeds. Trouble with the disk is thrown as a PkgtestError. */
export async function writeCacheFile(file: string, fill: (append: Append) => Promise<void>): Promise<void> {
  const folder = path.dirname(file);
  const draft = draftOf(file);
  const explain = (error: unknown): never => {
    throw new PkgtestError(
      `Could not write to the cache at ${folder}: ${messageOf(error)}`,
      "Free some space with `pkgtest cache gc`, or point PKGTEST_CACHE_DIR at a folder that can be written.",
      { cause: error },
    );
  };
  await makeFolder(folder).catch(explain);
  const handle = await fs.open(draft, "wx").catch(explain);
  try {
    await fill((bytes) => handle.appendFile(bytes).catch(explain));
    await handle.close().catch(explain);
    // Whatever damage left in the file's place gives way.
    await renameWhenFree(draft, file).catch(async () => {
      await fs.rm(file, { recursive: true, force: true }).catch(explain);
      await fs.rename(draft, file).catch(explain);
    });
  } catch (error) {
    await handle.close().catch(() => {});
    await fs.rm(draft, { force: true }).catch(() => {});
    throw error;
  }
}
