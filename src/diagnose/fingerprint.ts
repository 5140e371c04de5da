// A fingerprint names what is wrong, and stays the same from release to release while that does.
import { distinct } from "../base/lists.js";
import { sha256 } from "../base/sha256.js";
import type { Cause } from "../causes/cause.js";
import { withoutHashes } from "../model/package-files.js";

const VERSION = /\d+\.\d+\.\d+[\w.+-]*/g;

/** Fingerprints are in users' configs, so a level is hashed as the text that releases have hashed for it. */
const HASHED_AS = { warning: "some-consumers", note: "not-promised" };

/** A fault with its circumstance, so that accepting a warning does not accept the error that it may become. */
export function fingerprintOf(packageName: string, causes: Pick<Cause, "fault" | "level" | "circumstance">[]): string {
  const faults = causes.map(
    ({ fault, level, circumstance }) => `${steady(fault)} ${circumstance ?? (level ? HASHED_AS[level] : "")}`,
  );
  return `fault-${sha256(JSON.stringify([packageName, distinct(faults).sort()]), 10)}`;
}

/** Tells whether two releases have the same fault, whatever its circumstances in each. */
export function faultId({ fault }: Pick<Cause, "fault">): string {
  return sha256(steady(fault), 12);
}

function steady(fault: string): string {
  return withoutHashes(fault.replace(VERSION, ""));
}
