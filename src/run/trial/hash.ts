import { createHash, type Hash } from "node:crypto";
import type { PackedPackage } from "../../model/package.js";
import type { Trial } from "./trial.js";

/** A hash of all of a trial but its label. It holds no path of the host's, so that a cache can move between machines. */
export function hashOf({ label: _label, release, suites, ...rest }: Trial, more: unknown): string {
  const hash = createHash("sha256");
  add(hash, [rest, { ...suites, lastRelease: suites.lastRelease?.integrity }, contentsOf(release), more]);
  return hash.digest("hex");
}

/** A tarball's integrity stands for all that is read from it. */
function contentsOf({ integrity, siblings, hasIndexOnDisk, pins }: PackedPackage): unknown {
  return [integrity, siblings.map((sibling) => sibling.integrity), hasIndexOnDisk, pins];
}

/** The order of keys counts, as it does in `exports`. Whatever is not plain data is a bug, and must not be passed over. */
function add(hash: Hash, value: unknown): void {
  if (value instanceof Uint8Array) hash.update(`bytes ${value.length} `).update(value);
  else if (typeof value === "function" || value instanceof Map || value instanceof Set)
    throw new TypeError("A trial holds something other than plain data.");
  else if (typeof value !== "object" || value === null || value instanceof Date)
    hash.update(`${JSON.stringify(value)} `);
  else {
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    hash.update(`${Array.isArray(value) ? "list" : "record"} ${entries.length} `);
    for (const [key, item] of entries) {
      add(hash, key);
      add(hash, item);
    }
  }
}
