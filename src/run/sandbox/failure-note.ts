import { formatDuration, formatSize } from "../../base/units.js";
import type { LimitName, Limits } from "../../model/config.js";

const LIMIT_WORDS: Record<LimitName, (value: number) => string> = {
  memory: (bytes) => `${formatSize(bytes)} of memory, which its files count towards`,
  pids: (count) => `${count} processes and threads`,
  disk: (bytes) => `${formatSize(bytes)} of disk`,
  cpus: (count) => `${count} CPUs`,
  output: (bytes) => `${formatSize(bytes)} of output`,
  copyOut: (bytes) => `${formatSize(bytes)} of files copied out`,
  connections: (count) => `${count} open connections`,
  dnsNames: (count) => `${count} DNS names`,
};

export function limitNote(limit: LimitName, limits: Limits): string {
  return `It went over the limit of ${LIMIT_WORDS[limit](limits[limit] ?? 0)} (sandbox.limits.${limit}).`;
}

export function timeoutNote(timeoutMs: number, key: "timeout" | "installTimeout"): string {
  return `It timed out after ${formatDuration(timeoutMs)} (${key}).`;
}
