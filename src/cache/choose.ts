import { MB } from "../base/units.js";
import type { Config } from "../model/config.js";
import type { CacheItem } from "./item.js";

const DAY_MS = 24 * 60 * 60 * 1000;

/** What must go to meet the caps, least recently used first. What may be in use stays, even above them. */
export function chooseEvictions<
  Item extends Pick<CacheItem, "group" | "bytes" | "lastUsedMs" | "createdMs" | "isDebris">,
>(items: Item[], caps: Config["cache"], { nowMs, heldSinceMs }: { nowMs: number; heldSinceMs: number }): Item[] {
  const sizes = { images: 0, downloads: 0 };
  for (const { group, bytes } of items) sizes[group] += bytes;
  return items
    .filter(({ lastUsedMs }) => lastUsedMs < heldSinceMs)
    .sort(
      (a, b) =>
        Number(b.isDebris ?? false) - Number(a.isDebris ?? false) ||
        a.lastUsedMs - b.lastUsedMs ||
        b.createdMs - a.createdMs,
    )
    .filter(({ group, bytes, lastUsedMs, isDebris }) => {
      const { maxSizeMB, maxAgeDays } = caps[group];
      const goes = isDebris || nowMs - lastUsedMs > maxAgeDays * DAY_MS || sizes[group] > maxSizeMB * MB;
      if (goes) sizes[group] -= bytes;
      return goes;
    });
}
