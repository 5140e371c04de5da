import fs from "node:fs";
import type Docker from "dockerode";

const PODMAN_DEFAULT = 1_048_576;

/** Podman's defaults are so high that no container starts on a machine that may not raise its own limits. */
export function podmanUlimits(): Docker.Ulimit[] {
  if (!fs.existsSync("/proc/self/limits")) return [];
  const table = fs.readFileSync("/proc/self/limits", "utf8");
  const hard = (row: string): number =>
    Number(new RegExp(`^Max ${row} +\\w+ +(\\d+)`, "m").exec(table)?.[1] ?? PODMAN_DEFAULT);
  // Podman has lowered its own limit on processes to this.
  const mostPids = Number(fs.readFileSync("/proc/sys/kernel/pid_max", "utf8"));
  return Object.entries({ nofile: hard("open files"), nproc: Math.min(hard("processes"), mostPids) })
    .filter(([, limit]) => limit < PODMAN_DEFAULT)
    .map(([Name, limit]) => ({ Name, Soft: limit, Hard: limit }));
}
