import type { Daemon } from "./daemon.js";
import { followProgress } from "./progress.js";

const WAIT_MS = 3000;
/** An earlier kill was a command's, which the guest lived to report. */
const CAUSE_WITHIN_NS = 2e9;

/** For a container that has ended. It may be removed already, but the engine remembers its last events. */
export async function diedForMemory({ client }: Daemon, id: string): Promise<boolean> {
  const times: Record<string, number> = {};
  const done = new AbortController();
  const timer = setTimeout(() => done.abort(), WAIT_MS);
  try {
    const filters = { container: [id], event: ["oom", "die"] };
    const events = await client.getEvents({ since: 1, filters, abortSignal: done.signal });
    await followProgress(events, (record) => {
      const { Action, timeNano } = record as { Action: string; timeNano: number };
      times[Action] = timeNano;
      if (Action === "die") done.abort();
    });
  } catch {
    // That is how the stream ends.
  }
  clearTimeout(timer);
  return Math.abs((times.die ?? Number.NaN) - (times.oom ?? Number.NaN)) < CAUSE_WITHIN_NS;
}
