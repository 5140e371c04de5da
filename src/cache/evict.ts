import type { Environment } from "../base/environment.js";
import type { Config } from "../model/config.js";
import type { Engine } from "../sandbox/engines/engine.js";
import { chooseEvictions } from "./choose.js";
import { heldSince } from "./hold.js";
import { inventory } from "./inventory.js";
import type { CacheItem } from "./item.js";

const NOTHING = { maxSizeMB: -1, maxAgeDays: 0 };
/** Caps that nothing meets. */
export const KEEP_NOTHING: Config["cache"] = { images: NOTHING, downloads: NOTHING };

export interface Eviction {
  environment: Environment;
  caps: Config["cache"];
  /** Without one, a daemon's images are left as they are. */
  engine?: Engine;
  dryRun?: boolean;
}

export async function evict({
  environment,
  caps,
  engine,
  dryRun,
}: Eviction): Promise<{ removed: CacheItem[]; kept: CacheItem[] }> {
  const items = await inventory(environment, engine);
  const removed = new Set<CacheItem>();
  for (const item of chooseEvictions(items, caps, { nowMs: Date.now(), heldSinceMs: await heldSince(environment) })) {
    const lastUsedMs = (await item.recheck()) ?? item.lastUsedMs;
    if (lastUsedMs > item.lastUsedMs || lastUsedMs >= (await heldSince(environment))) continue;
    if (dryRun || (await item.remove())) removed.add(item);
  }
  return { removed: [...removed], kept: items.filter((item) => !removed.has(item)) };
}
