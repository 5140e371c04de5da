import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "./errors.js";
import { touch } from "./touch.js";

/** What Windows answers while another process has a file open. So do its drives under WSL, and its shares. */
const IN_USE = new Set(["EPERM", "EBUSY", "EACCES"]);
/** About ten seconds in all, which leaves a virus scanner time for a large new program. */
const PAUSES_MS = [10, 20, 40, 80, 160, 320, 640, ...Array<number>(9).fill(1000)];

/** Readers see the old file or the new one, never a part. Parent folders are created. No umask applies to `mode`. */
export async function writeFileAtomic(file: string, contents: string | Uint8Array, mode?: number): Promise<void> {
  await makeFolder(path.dirname(file));
  const draft = draftOf(file);
  try {
    await fs.writeFile(draft, contents, { mode });
    // Some file systems have no modes to set.
    if (mode !== undefined) await fs.chmod(draft, mode).catch(() => {});
    await renameWhenFree(draft, file);
  } finally {
    await removeWhenFree(draft).catch(() => {});
  }
}

/**
 * Makes sure of a cached folder: `fill` writes a draft that appears whole or not at all. When two runs race, the first
 * one's folder stays. The folder's modification time records its last use.
 */
export async function ensureFolder(folder: string, fill: (draft: string) => Promise<void>): Promise<string> {
  if (existsSync(folder)) {
    await touch(folder);
    return folder;
  }
  const draft = draftOf(folder);
  try {
    await makeFolder(draft);
    await fs.chmod(draft, 0o755);
    await fill(draft);
    // On Windows, the rename that loses the race fails just as one of a folder in use does.
    await whenFree(() =>
      fs.rename(draft, folder).catch((error: unknown) => {
        if (!existsSync(folder)) throw error;
      }),
    );
    return folder;
  } finally {
    await removeWhenFree(draft).catch(() => {});
  }
}

/** With its parents. Asked to make those itself, Node never returns under /proc, where each attempt says ENOENT. */
export async function makeFolder(folder: string): Promise<void> {
  if (!existsSync(path.dirname(folder)) && path.dirname(folder) !== folder) await makeFolder(path.dirname(folder));
  await fs.mkdir(folder).catch((error: unknown) => (existsSync(folder) ? undefined : Promise.reject(error)));
}

export function draftOf(target: string): string {
  return `${target}.draft-${randomUUID()}`;
}

/** Renames, and waits for a while if a virus scanner, an editor or another run has either side open. */
export function renameWhenFree(from: string, to: string): Promise<void> {
  return whenFree(() => fs.rename(from, to));
}

/** Removes a file or a folder if it is there, with the same patience. */
export function removeWhenFree(target: string): Promise<void> {
  return whenFree(() => fs.rm(target, { recursive: true, force: true, maxRetries: 1 }));
}

async function whenFree(change: () => Promise<void>): Promise<void> {
  for (const pause of PAUSES_MS) {
    try {
      return await change();
    } catch (error) {
      if (!IN_USE.has(codeOf(error) ?? "")) throw error;
      await sleep(pause);
    }
  }
  return change();
}
