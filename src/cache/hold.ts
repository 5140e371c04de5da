// A live run holds the cache with a lease. Nothing that was used since the oldest lease began is evicted.
import path from "node:path";
import type { Environment } from "../base/environment.js";
import { messageOf, PkgtestError } from "../base/errors.js";
import { type Lease, liveLeasesIn, takeLease } from "./lease.js";

/** The registry's cache records a use at most once a minute. */
const MARGIN_MS = 60_000;

export function holdCache(environment: Environment): Promise<Lease> {
  return takeLease(leasesFolder(environment)).catch((error: unknown) => {
    throw new PkgtestError(
      `The cache folder ${environment.cacheFolder} cannot be written to: ${messageOf(error)}`,
      "Make room there (`pkgtest cache clean`), or set PKGTEST_CACHE_DIR to another folder.",
    );
  });
}

/** What was used at this time or later may be in use. Infinity when no run is live. */
export async function heldSince(environment: Environment): Promise<number> {
  return Math.min(...(await liveLeasesIn(leasesFolder(environment)))) - MARGIN_MS;
}

function leasesFolder({ cacheFolder }: Environment): string {
  return path.join(cacheFolder, "leases");
}
