// bubblewrap has no cgroup, so the host keeps a sandbox to its memory and process limits by watching it.
import type { LimitName, Limits } from "../../../model/config.js";
import { hostPids, usageOf } from "./usage.js";

const EVERY_MS = 40;
/** bubblewrap's init and the guest, which are the first two processes. */
const OURS = 2;
/** When ending its commands this many times running has not helped, the sandbox goes. */
const MOST_STRIKES = 25;

export interface Watchdog {
  takeLimitHit(): LimitName | undefined;
  stop(): void;
}

export function watch(initPid: number, limits: Limits, killSandbox: () => void): Watchdog {
  let hit: LimitName | undefined;
  let strikes = 0;
  const timer = setInterval(() => {
    const limit = exceeded(initPid, limits);
    strikes = limit ? strikes + 1 : 0;
    if (!limit) return;
    hit = limit;
    if (strikes > MOST_STRIKES) killSandbox();
    else killCommands(initPid);
  }, EVERY_MS).unref();
  return {
    takeLimitHit() {
      const taken = hit;
      hit = undefined;
      return taken;
    },
    stop: () => clearInterval(timer),
  };
}

function exceeded(initPid: number, limits: Limits): LimitName | undefined {
  const usage = usageOf(initPid, "quick");
  if (!usage) return undefined;
  if (usage.tasks > limits.pids) return "pids";
  return usage.memory > limits.memory && (usageOf(initPid, "exact")?.memory ?? 0) > limits.memory
    ? "memory"
    : undefined;
}

/** Stopped first, so that a fork loop cannot refill the places that the kills free. */
function killCommands(initPid: number): void {
  const pids = [...hostPids(initPid)].filter(([inside]) => inside > OURS).map(([, onHost]) => onHost);
  for (const signal of ["SIGSTOP", "SIGKILL"]) {
    for (const pid of pids) {
      try {
        process.kill(pid, signal);
      } catch {
        // It has ended already.
      }
    }
  }
}
