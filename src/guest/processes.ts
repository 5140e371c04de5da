import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

/** An init, the guest, and room for a launcher and for what keeps a pod alive. */
const MOST_AT_START = 5;
const MOST_ROUNDS = 400;

/**
 * Gives a function that kills every process but those alive now, so that none escapes by leaving its group.
 * That is only right in a PID namespace of our own, and anywhere else this throws.
 */
export function createSweeper(): () => Promise<void> {
  const spared = new Set(livePids());
  if (spared.size > MOST_AT_START) throw new Error("the guest runs only in a PID namespace of its own");
  async function sweep(): Promise<void> {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const strays = livePids().filter((pid) => !spared.has(pid));
      if (strays.length === 0) return;
      // Stopped first, so that a fork loop cannot refill the places that the kills free.
      for (const signal of ["SIGSTOP", "SIGKILL"]) for (const pid of strays) signalQuietly(pid, signal);
      await sleep(5);
    }
  }
  // One after another, so that none is left over to wake up and kill the next command.
  let last = Promise.resolve();
  return () => {
    last = last.then(sweep, sweep);
    return last;
  };
}

/** Makes the kernel pick this process and its children, not the guest, when memory runs out. */
export function sacrificeFirst(pid: number): void {
  try {
    fs.writeFileSync(`/proc/${pid}/oom_score_adj`, "1000");
  } catch {
    // It has ended already.
  }
}

export function livePids(): number[] {
  return fs
    .readdirSync("/proc")
    .map(Number)
    .filter(Number.isInteger)
    .sort((a, b) => a - b);
}

/** Processes and their threads, as a cgroup counts them. */
export function taskCount(): number {
  return livePids().reduce((sum, pid) => {
    try {
      return sum + fs.readdirSync(`/proc/${pid}/task`).length;
    } catch {
      return sum;
    }
  }, 0);
}

function signalQuietly(pid: number, signal: string): void {
  try {
    process.kill(pid, signal);
  } catch {
    // It has ended already.
  }
}
