// `pkgtest cache report`, `gc` and `clean`.
import { sanitiseLine } from "../../base/sanitise.js";
import { MB, roundedSize } from "../../base/units.js";
import { evict, KEEP_NOTHING } from "../../cache/evict.js";
import { inventory } from "../../cache/inventory.js";
import type { CacheItem } from "../../cache/item.js";
import { loadConfig } from "../../config/load.js";
import { requestFromFlags } from "../../config/request.js";
import type { Config } from "../../model/config.js";
import { count } from "../../report/view/words.js";
import type { Engine } from "../../sandbox/engines/engine.js";
import type { CliContext } from "../context.js";
import type { Flags } from "../flags.js";
import { table } from "../table.js";
import { tell } from "../tell.js";
import { withEngine } from "./with-engine.js";
import { day } from "./words.js";

export async function reportCache(flags: Flags, context: CliContext): Promise<void> {
  const { environment, print } = context;
  const caps = await capsOf(flags, context);
  const report = async (engine?: Engine): Promise<void> => {
    const items = await inventory(environment, engine);
    print(`Cache folder: ${sanitiseLine(environment.cacheFolder)}`);
    for (const group of ["images", "downloads"] as const) {
      const own = items.filter((item) => item.group === group);
      const { maxSizeMB, maxAgeDays } = caps[group];
      print(
        `\n${group}: ${roundedSize(bytesOf(own))} of ${roundedSize(maxSizeMB * MB)}, kept for ${count(maxAgeDays, "day")} after use`,
      );
      const rows = [...new Set(own.map(({ kind }) => kind))].map((kind) => rowOf(kind, own));
      if (rows.length > 0) for (const line of table([["", "count", "size", "oldest use"], ...rows])) print(`  ${line}`);
    }
  };
  await withEngine(flags, context, report, report);
}

export async function freeCache(mode: "gc" | "clean", flags: Flags, context: CliContext): Promise<void> {
  const { environment, print } = context;
  const caps = mode === "gc" ? await capsOf(flags, context) : KEEP_NOTHING;
  const free = async (engine?: Engine): Promise<void> => {
    if (!flags.dryRun) await engine?.sweep();
    const { removed, kept } = await evict({ environment, caps, engine, dryRun: flags.dryRun });
    if (flags.dryRun)
      for (const { kind, name, bytes } of removed) print(sanitiseLine(`${kind}: ${name} (${roundedSize(bytes)})`));
    print(`${flags.dryRun ? "Would remove" : "Removed"} ${amountOf(removed)}.`);
    if (kept.length > 0) print(`Kept ${amountOf(kept)}${mode === "clean" ? ", which a live run may be using" : ""}.`);
  };
  await withEngine(flags, context, free, free);
}

async function capsOf({ config }: Flags, { environment }: CliContext): Promise<Config["cache"]> {
  return (await loadConfig({ ...requestFromFlags({ config }, environment, tell), trust: "not-needed" })).cache;
}

function rowOf(kind: string, all: CacheItem[]): string[] {
  const items = all.filter((item) => item.kind === kind);
  const oldest = items.reduce((least, { lastUsedMs }) => Math.min(least, lastUsedMs), Date.now());
  return [kind, String(items.length), roundedSize(bytesOf(items)), day(oldest)];
}

function amountOf(items: CacheItem[]): string {
  return `${count(items.length, "item")} (${roundedSize(bytesOf(items))})`;
}

function bytesOf(items: CacheItem[]): number {
  return items.reduce((sum, { bytes }) => sum + bytes, 0);
}
