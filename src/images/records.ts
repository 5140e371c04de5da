// One small file for each image that this cache has used. Its date is the image's last use, which no engine keeps.
import fs from "node:fs/promises";
import path from "node:path";
import type { Environment } from "../base/environment.js";
import { imageFolders } from "./folders.js";
import { tagOf } from "./names.js";

export function recordFile(environment: Environment, name: string): string {
  return path.join(imageFolders(environment).records, tagOf(name));
}

/** All get the same date, so that an image is never older than one that is built on it. */
export async function recordUse(environment: Environment, names: string[]): Promise<void> {
  const now = new Date();
  const touch = async (file: string): Promise<void> => {
    try {
      await fs.utimes(file, now, now);
    } catch {
      await fs.mkdir(path.dirname(file), { recursive: true });
      await fs.appendFile(file, "");
      await fs.utimes(file, now, now);
    }
  };
  await Promise.all(names.map((name) => touch(recordFile(environment, name))));
}

/** Undefined for an image that this cache never used: another user's, or one that outlived its cache. */
export async function lastUseOf(environment: Environment, name: string): Promise<number | undefined> {
  return (await fs.stat(recordFile(environment, name)).catch(() => undefined))?.mtimeMs;
}
