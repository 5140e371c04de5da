// The engine enforces the limits. The guest only reads the kernel's counters, to say why a command failed.
import fs from "node:fs";
import type { ExecOutcome } from "../model/link.js";
import { SANDBOX_PATHS } from "../model/sandbox-paths.js";

const NEARLY_FULL_BYTES = 1024 * 1024;
const WRITABLE_FOLDERS = [SANDBOX_PATHS.scratch, "/tmp"];
/** Of the memory limit: what the kernel cannot drop in a sandbox that is stuck, and a peak that counts as the limit. */
const PINNED_SHARE = 0.9;
const PEAK_SHARE = 0.98;
const KILLED = 137;

export type LimitHit = Pick<ExecOutcome, "limit" | "engineOutOfMemory">;

/**
 * Call before a command. The function that it gives says what was hit since, and takes the exit code once there is one.
 * `root` is the folder that holds /sys and /proc.
 */
export function watchLimits(root = ""): (exitCode?: number) => LimitHit | undefined {
  const before = readCounters(root);
  return (exitCode) => {
    const now = readCounters(root);
    const rose = (name: keyof Counters): boolean => (now[name] ?? 0) > (before[name] ?? 0);
    // A cgroup also counts the kills that a full machine makes, far below the cgroup's own limit.
    if (rose("kills")) {
      return rose("timesAtLimit") || hasPeakedAtLimit(root) ? { limit: "memory" } : { engineOutOfMemory: true };
    }
    if (rose("refusedForks")) return { limit: "pids" };
    if (now.kills === undefined && exitCode === KILLED && rose("killsOnMachine")) return { engineOutOfMemory: true };
    return exitCode && WRITABLE_FOLDERS.some(isFull) ? { limit: "disk" } : undefined;
  };
}

/** The function that it gives names a limit that the sandbox has been pressed against since the last call. */
export function watchPressure(root = ""): () => ExecOutcome["limit"] {
  const stat = (name: string): number =>
    cgroup(root, "memory.stat", name) ?? cgroup(root, "memory/memory.stat", name) ?? Number.NaN;
  let faults = stat("pgmajfault");
  return () => {
    const before = faults;
    faults = stat("pgmajfault");
    // With no swap, the kernel drops and reloads the programs' own pages, for minutes, before it kills anything.
    if (faults > before) {
      const used = cgroup(root, "memory.current") ?? cgroup(root, "memory/memory.usage_in_bytes") ?? 0;
      if (used - stat("active_file") - stat("inactive_file") > memoryLimit(root) * PINNED_SHARE) return "memory";
    }
    return looksFull() ? "disk" : undefined;
  };
}

/** Writes nothing, so it can be asked while a command runs. Always false on Node 16, which has no statfs. */
function looksFull(): boolean {
  return WRITABLE_FOLDERS.some((folder) => {
    try {
      const { blocks, bavail, bsize } = fs.statfsSync(folder);
      return blocks > 0 && bavail * bsize < NEARLY_FULL_BYTES;
    } catch {
      return false;
    }
  });
}

/** Each is undefined where the sandbox cannot see it. */
type Counters = Record<"kills" | "timesAtLimit" | "refusedForks" | "killsOnMachine", number | undefined>;

/** cgroup v2 has its files at the top, and v1 in a folder for each controller. */
function readCounters(root: string): Counters {
  return {
    kills: cgroup(root, "memory.events", "oom_kill") ?? cgroup(root, "memory/memory.oom_control", "oom_kill"),
    timesAtLimit: cgroup(root, "memory.events", "max"),
    refusedForks: cgroup(root, "pids.events", "max") ?? cgroup(root, "pids/pids.events", "max"),
    killsOnMachine: counter(`${root}/proc/vmstat`, "oom_kill"),
  };
}

/**
 * The counts of failures do not always tell. cgroup v1's stay at 0 on some kernels, and Podman under systemd has the
 * same limit on a parent cgroup, which may meet it first.
 */
function hasPeakedAtLimit(root: string): boolean {
  const peak = cgroup(root, "memory.peak") ?? cgroup(root, "memory/memory.max_usage_in_bytes") ?? 0;
  return peak >= memoryLimit(root) * PEAK_SHARE;
}

function memoryLimit(root: string): number {
  return cgroup(root, "memory.max") ?? cgroup(root, "memory/memory.limit_in_bytes") ?? Number.POSITIVE_INFINITY;
}

function cgroup(root: string, file: string, name?: string): number | undefined {
  return counter(`${root}/sys/fs/cgroup/${file}`, name);
}

function counter(file: string, name?: string): number | undefined {
  // Half of these files are those of the other cgroup version, and an exception for each is slow.
  if (!fs.existsSync(file)) return undefined;
  try {
    const value = new RegExp(`^${name ? `${name} ` : ""}(\\d+)$`, "m").exec(fs.readFileSync(file, "utf8"))?.[1];
    return value === undefined ? undefined : Number(value);
  } catch {
    return undefined;
  }
}

/** Tried by writing, since Node 16 has no statfs. */
function isFull(folder: string): boolean {
  const file = `${folder}/.pkgtest-room`;
  try {
    fs.writeFileSync(file, Buffer.alloc(NEARLY_FULL_BYTES));
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ENOSPC";
  } finally {
    fs.unlink(file, () => {});
  }
}
