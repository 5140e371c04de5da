import { sha256 } from "../base/sha256.js";
import { withoutHashes } from "../model/package-files.js";
import type { PackageFacts } from "../model/report.js";
import type { Cause } from "./cause.js";

const VERSION = /\d+\.\d+\.\d+[\w.+-]*/g;

/** Names a fault in `comparison.faults`, whatever its circumstances. */
export function faultId({ fault }: Pick<Cause, "fault">): string {
  return sha256(steady(fault), 12);
}

/** Without the versions and the hashes in file names, which change from release to release. */
export function steady(fault: string): string {
  return withoutHashes(fault.replace(VERSION, ""));
}

export function isInLastRelease(cause: Pick<Cause, "fault">, { comparison }: PackageFacts): boolean {
  return comparison?.faults.includes(faultId(cause)) ?? false;
}
