import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { touch } from "./touch.js";

/** Readers see the old file or the new one, never a part. Parent folders are created. */
export async function writeFileAtomic(file: string, contents: string | Uint8Array, mode?: number): Promise<void> {
  await fs.mkdir(path.dirname(file), { recursive: true });
  const draft = draftOf(file);
  try {
    await fs.writeFile(draft, contents, { mode });
    await fs.rename(draft, file);
  } finally {
    await fs.rm(draft, { force: true });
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
    await fs.mkdir(draft, { recursive: true });
    await fs.chmod(draft, 0o755);
    await fill(draft);
    await fs.rename(draft, folder).catch((error: unknown) => {
      if (!existsSync(folder)) throw error;
    });
    return folder;
  } finally {
    await fs.rm(draft, { recursive: true, force: true });
  }
}

export function draftOf(target: string): string {
  return `${target}.draft-${randomUUID()}`;
}
