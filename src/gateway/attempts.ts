import type { Phase } from "../model/names.js";
import type { NetworkAttempt } from "../model/report.js";
import type { Refusal } from "./policy.js";

export type Attempt = Omit<NetworkAttempt, "count">;

export interface AttemptLog {
  /** False when the log is full, and the attempt is of a kind that it does not hold yet. */
  record(attempt: Attempt): boolean;
  /** Turns one attempt that was recorded as allowed into a refusal. */
  overrule(attempt: Attempt, refusal: Refusal): void;
  list(): NetworkAttempt[];
}

/** A guest can name any port, so the number of hosts alone does not bound the log. */
const KINDS_PER_HOST = 16;

export function createAttemptLog(mostHosts: number): AttemptLog {
  const kinds = new Map<string, NetworkAttempt>();
  const hosts = new Set<string>();
  const add = (attempt: Attempt, count: number): void => {
    const key = keyOf(attempt);
    kinds.set(key, { ...attempt, count: (kinds.get(key)?.count ?? 0) + count });
  };
  return {
    record(attempt) {
      if (!hosts.has(attempt.host) && hosts.size >= mostHosts) return false;
      if (!kinds.has(keyOf(attempt)) && kinds.size >= mostHosts * KINDS_PER_HOST) return false;
      hosts.add(attempt.host);
      add(attempt, 1);
      return true;
    },
    overrule(attempt, refusal) {
      add(attempt, -1);
      add({ ...attempt, allowed: false, ...refusal }, 1);
    },
    list() {
      const seen = [...kinds.values()].filter(({ count }) => count > 0);
      const place = ({ host, phase }: { host: string; phase: Phase }): string => `${phase} ${host}`;
      const connected = new Set(seen.filter(({ port }) => port !== null).map(place));
      // A lookup belongs to the connection that follows it, and a resolver asks several times for one.
      return seen.flatMap((attempt) => {
        if (attempt.port !== null) return attempt;
        return connected.has(place(attempt)) ? [] : { ...attempt, count: 1 };
      });
    },
  };
}

function keyOf({ host, port, phase, reason }: Attempt): string {
  return JSON.stringify([host, port, phase, reason]);
}
