// A fingerprint names what is wrong, and stays the same from release to release while that does.
import { distinct } from "../base/lists.js";
import { sha256 } from "../base/sha256.js";
import type { Cause } from "../causes/cause.js";
import { steady } from "../causes/fault-id.js";

/** Fingerprints are in users' configs, so these are hashed as the text that releases have hashed for them. */
const HASHED_AS: Record<string, string> = {
  warning: "some-consumers",
  note: "not-promised",
  "not-compared": "untested",
};

/** A fault with its circumstance, so that accepting a warning does not accept the error that it may become. */
export function fingerprintOf(
  packageName: string,
  causes: Pick<Cause, "fault" | "level" | "circumstance" | "hashedAs">[],
): string {
  const faults = causes.map(({ fault, level, circumstance, hashedAs }) => {
    const standing = hashedAs ?? circumstance ?? level ?? "";
    return `${steady(fault)} ${HASHED_AS[standing] ?? standing}`;
  });
  return `fault-${sha256(JSON.stringify([packageName, distinct(faults).sort()]), 10)}`;
}
