// The engine enforces the limits. The guest only reads the kernel's counters, to say why a command failed.
import fs from "node:fs";
import type { ExecOutcome } from "../model/link.js";
import { SANDBOX_PATHS } from "../model/sandbox-paths.js";

const NEARLY_FULL_BYTES = 1024 * 1024;

/** Call before a command. The function that it gives names the limit that was hit since. */
export function watchLimits(): (failed: boolean) => ExecOutcome["limit"] {
  const before = { kills: memoryKills(), forks: refusedForks() };
  return (failed) => {
    if (memoryKills() > before.kills) return "memory";
    if (refusedForks() > before.forks) return "pids";
    return failed && [SANDBOX_PATHS.scratch, "/tmp"].some(isFull) ? "disk" : undefined;
  };
}

function memoryKills(): number {
  return counter("memory.events", "oom_kill") + counter("memory/memory.oom_control", "oom_kill");
}

function refusedForks(): number {
  return counter("pids.events", "max") + counter("pids/pids.events", "max");
}

function counter(file: string, name: string): number {
  try {
    return Number(new RegExp(`^${name} (\\d+)`, "m").exec(fs.readFileSync(`/sys/fs/cgroup/${file}`, "utf8"))?.[1] ?? 0);
  } catch {
    return 0;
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
