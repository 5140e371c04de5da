// A fingerprint names what is wrong, and stays the same from release to release while that does.
import { distinct } from "../base/lists.js";
import { sha256 } from "../base/sha256.js";
import type { Cause } from "../causes/cause.js";

const VERSION = /\d+\.\d+\.\d+[\w.+-]*/g;
/** The hash that a bundler puts in a file's name: `chunk-A1B2C3D4.js`, `index.5f3a9c1e.mjs`, `dep-Cq3_x-7Z.js`. */
const HASH = /([-./ ])(?=[\w-]{0,7}[A-Z\d])(?:[\w-]{8}|[\dA-Za-z]{6,32})(?=(?:\.d)?\.(?:[cm]?[jt]s|css)\b)/g;

/** A fault with its circumstance, so that accepting a warning does not accept the error that it may become. */
export function fingerprintOf(packageName: string, causes: Pick<Cause, "fault" | "circumstance">[]): string {
  const faults = causes.map(({ fault, circumstance = "" }) => `${steady(fault)} ${circumstance}`);
  return `fault-${sha256(JSON.stringify([packageName, distinct(faults).sort()]), 10)}`;
}

function steady(fault: string): string {
  return fault.replace(VERSION, "").replace(HASH, (found, before: string) =>
    // A whole name, such as "/Button.js", is a hash only if it looks like nothing else.
    /[-.]/.test(before) || /^.[\da-f]{8,}$/.test(found) ? before : found,
  );
}
