// A fingerprint names what is wrong, and stays the same from release to release while that does.
import { distinct } from "../base/lists.js";
import { sha256 } from "../base/sha256.js";
import type { Cause } from "../causes/cause.js";
import { withoutHashes } from "../model/package-files.js";

const VERSION = /\d+\.\d+\.\d+[\w.+-]*/g;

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

/** Names a fault in `comparison.faults`, whatever its circumstances. */
export function faultId({ fault }: Pick<Cause, "fault">): string {
  return sha256(steady(fault), 12);
}

/** Without the versions and the hashes in file names, which change from release to release. */
export function steady(fault: string): string {
  return withoutHashes(fault.replace(VERSION, ""));
}
