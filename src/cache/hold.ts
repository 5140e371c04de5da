// A live run holds the cache with a lease. Nothing that was used since the oldest lease began is evicted.
import { randomUUID } from "node:crypto";
import fs from "node:fs/promises";
import path from "node:path";
import type { Environment } from "../base/environment.js";
import { messageOf, PkgtestError } from "../base/errors.js";
import { touch } from "../base/touch.js";
import { type Liveness, livenessOf, ownerName } from "../sandbox/engines/owner.js";

const HEARTBEAT_MS = 60_000;
/**
 * How long a lease outlasts its heartbeat. A process of another machine or container cannot be asked, and on Windows
 * and macOS one that seems alive may be a newer process with the same id.
 */
const SILENT_FOR_MS: Record<Liveness, number> = { alive: 24 * 60 * 60_000, unknown: 10 * 60_000, dead: -Infinity };
/** The registry's cache records a use at most once a minute. */
const MARGIN_MS = 60_000;

export async function holdCache(environment: Environment): Promise<{ release(): Promise<void> }> {
  const file = path.join(leasesFolder(environment), `${ownerName()}-${randomUUID()}.${Date.now()}`);
  try {
    await fs.mkdir(path.dirname(file), { recursive: true });
    await fs.writeFile(file, "");
  } catch (error) {
    throw new PkgtestError(
      `The cache folder ${environment.cacheFolder} cannot be written to: ${messageOf(error)}`,
      "Make room there (`pkgtest cache clean`), or set PKGTEST_CACHE_DIR to another folder.",
    );
  }
  const heartbeat = setInterval(() => touch(file), HEARTBEAT_MS).unref();
  return {
    async release() {
      clearInterval(heartbeat);
      await fs.rm(file, { force: true }).catch(() => {});
    },
  };
}

/** What was used at this time or later may be in use. Infinity when no run is live. Dead runs' leases are dropped. */
export async function heldSince(environment: Environment): Promise<number> {
  let since = Number.POSITIVE_INFINITY;
  for (const name of await fs.readdir(leasesFolder(environment)).catch(() => [])) {
    const file = path.join(leasesFolder(environment), name);
    const began = /^\w+-\d+-\d+-[\w-]{36}\.(\d+)$/.exec(name)?.[1];
    const stats = await fs.stat(file).catch(() => undefined);
    if (!began || !stats) continue;
    const isLive = Date.now() - stats.mtimeMs < SILENT_FOR_MS[livenessOf(name)];
    if (isLive) since = Math.min(since, Number(began) - MARGIN_MS);
    else await fs.rm(file, { force: true });
  }
  return since;
}

function leasesFolder({ cacheFolder }: Environment): string {
  return path.join(cacheFolder, "leases");
}
