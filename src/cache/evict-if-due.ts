import fs from "node:fs/promises";
import path from "node:path";
import type { Eviction } from "./evict.js";

const EVERY_MS = 60 * 60 * 1000;

/** Evicts at most once an hour, or when the caps have changed. It never rejects: a full cache fails no run. */
export async function evictIfDue(eviction: Eviction): Promise<void> {
  const stamp = path.join(eviction.environment.cacheFolder, "last-eviction");
  const caps = JSON.stringify(eviction.caps);
  try {
    const [stats, lastCaps] = await Promise.all([fs.stat(stamp), fs.readFile(stamp, "utf8")]).catch(() => []);
    if (stats && lastCaps === caps && Math.abs(Date.now() - stats.mtimeMs) < EVERY_MS) return;
    // On a full disk this fails, and eviction is needed all the more.
    await fs.writeFile(stamp, caps).catch(() => {});
    await (await import("./evict.js")).evict(eviction);
  } catch {
    // `pkgtest cache gc` does the same, and says what is wrong.
  }
}
