// The registry's cache as `pkgtest cache` sees it.
import { randomUUID } from "node:crypto";
import fs from "node:fs/promises";
import path from "node:path";
import { codeOf } from "../base/errors.js";
import { ENTRY_KINDS, type EntryKind, entriesFolder } from "./cache-folder.js";

export interface RegistryEntry {
  kind: EntryKind;
  /** `name`, or `name@version`. */
  name: string;
  path: string;
  bytes: number;
  lastUsedMs: number;
}

const ENTRY_NAME = /^(.+)-[0-9a-f]{32}$/;

export async function listRegistryEntries(cacheFolder: string): Promise<RegistryEntry[]> {
  const entries: RegistryEntry[] = [];
  for (const kind of ENTRY_KINDS) {
    const parent = entriesFolder(cacheFolder, kind);
    for (const child of await fs.readdir(parent, { withFileTypes: true }).catch(() => [])) {
      const label = ENTRY_NAME.exec(child.name)?.[1];
      if (!label || !child.isDirectory()) continue;
      const folder = path.join(parent, child.name);
      // Another run may remove it meanwhile.
      const measures = await measure(folder).catch(() => undefined);
      if (measures) entries.push({ kind, name: label.replace(/^(@[^+]+)\+/, "$1/"), path: folder, ...measures });
    }
  }
  return entries;
}

/** The entry vanishes at once. A run that is reading it finishes, and one that needs it again downloads it again. */
export async function removeRegistryEntry(entry: Pick<RegistryEntry, "path">): Promise<void> {
  // The new name is an entry's too, so what an interrupted removal leaves is listed, and removed later.
  const doomed = entry.path.replace(/[0-9a-f]{32}$/, randomUUID().replaceAll("-", ""));
  await fs.rename(entry.path, doomed).catch((error: unknown) => {
    if (codeOf(error) !== "ENOENT") throw error;
  });
  await fs.rm(doomed, { recursive: true, force: true });
}

async function measure(folder: string): Promise<{ bytes: number; lastUsedMs: number }> {
  const files = await Promise.all((await fs.readdir(folder)).map((file) => fs.lstat(path.join(folder, file))));
  return { bytes: files.reduce((sum, { size }) => sum + size, 0), lastUsedMs: (await fs.stat(folder)).mtimeMs };
}
