// Remembers for a while that a pull failed, since each try at a registry that does not answer takes many seconds.
import fs from "node:fs/promises";
import path from "node:path";
import { writeFileAtomic } from "../base/atomic.js";
import type { Environment } from "../base/environment.js";
import { imageFolders } from "./folders.js";
import { hashOf } from "./names.js";

const REMEMBERED_MS = 60 * 60 * 1000;

/** Why the last pull of that image failed, if it did so lately. */
export async function recentOutage(environment: Environment, key: string): Promise<string | undefined> {
  try {
    const file = fileOf(environment, key);
    return Date.now() - (await fs.stat(file)).mtimeMs < REMEMBERED_MS ? await fs.readFile(file, "utf8") : undefined;
  } catch {
    return undefined;
  }
}

export async function rememberOutage(environment: Environment, key: string, reason: string): Promise<void> {
  await writeFileAtomic(fileOf(environment, key), reason).catch(() => {});
}

function fileOf(environment: Environment, key: string): string {
  return path.join(imageFolders(environment).records, `outage-${hashOf(key)}`);
}
