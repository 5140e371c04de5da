// Looks at a command while it runs. One that a limit has caught may neither finish nor fail, and would sit out its timeout.

import type { ExecOutcome, RunningScript } from "../model/link.js";
import { runningScripts } from "./install-scripts.js";
import { type LimitHit, watchLimits, watchPressure } from "./limits.js";
import { taskCount } from "./processes.js";

const EVERY_MS = 250;
/** A kill or a refused fork fails the command whatever it does next. This is its time to print its own error. */
const LAST_WORDS_MS = 3000;
/** A command may recover from a full disk or nearly full memory, so it has this long to show a sign of life. */
const STALLED_MS = 20_000;

export interface CommandWatch {
  sawOutput(): void;
  stop(): void;
  /** Why a command with that exit code may have failed. */
  explain(exitCode: number): Omit<ExecOutcome, "exitCode" | "timedOut">;
}

/** Call before the command starts. Without `end`, the command is never ended. */
export function watchCommand(end: (() => void) | undefined, mostTasks?: number): CommandWatch {
  const hitSince = watchLimits();
  const pressure = watchPressure();
  let hit: LimitHit | undefined;
  // The script that met a limit may be gone by the time that shows, so the look before the last is kept too.
  let looks: RunningScript[][] = [];
  let wellAt = performance.now();

  const tooMany = (): LimitHit | undefined => (mostTasks && taskCount() > mostTasks ? { limit: "pids" } : undefined);

  function look(): void {
    const now = performance.now();
    if (hit) {
      if (now - wellAt >= LAST_WORDS_MS) end?.();
      return;
    }
    hit = hitSince() ?? tooMany();
    looks = [...looks.slice(-1), runningScripts()];
    const limit = pressure();
    if (hit || !limit) wellAt = now;
    else if (now - wellAt >= STALLED_MS) hit = { limit };
  }

  const timer = end && setInterval(look, EVERY_MS);
  return {
    sawOutput() {
      if (!hit) wellAt = performance.now();
    },
    stop() {
      clearInterval(timer);
      hit ??= tooMany();
    },
    explain(exitCode) {
      const cause = hit ?? hitSince(exitCode);
      return { ...cause, scripts: cause || exitCode !== 0 ? looks.find((scripts) => scripts.length > 0) : undefined };
    },
  };
}
