// One sandbox's standing with the policy: its phase, what it has tried, and what it has open.
import { normaliseHost } from "../base/host-rule.js";
import type { LimitName, Limits } from "../model/config.js";
import type { Phase } from "../model/names.js";
import type { NetworkAttempt, SecretAccess } from "../model/report.js";
import { type Attempt, createAttemptLog } from "./attempts.js";
import { createScanners, type Decoy } from "./decoys.js";
import { malformed, type Policy, type Refusal } from "./policy.js";
import type { Destination } from "./route.js";

/** The answer to one attempt, which has been recorded. */
export interface Ticket {
  host: string;
  /** Absent when it was refused. */
  destination?: Destination;
  /** Records that it was refused after all. */
  overrule(refusal: Refusal): void;
}

export interface Guard {
  phase(): Phase;
  enter(phase: Phase): void;
  lookup(name: string): number[] | undefined;
  /** `holder` is destroyed when a phase begins in which the destination is closed. */
  admit(name: string, port: number, holder: Holder): Ticket;
  /** Looks for decoys in the successive pieces of one message to a host. */
  watch(host: string, how?: SecretAccess["how"]): (piece: Buffer | string) => boolean;
  hit(limit: LimitName): void;
  takeLimitHit(): LimitName | undefined;
  attempts(): NetworkAttempt[];
  secretAccess(): SecretAccess[];
}

interface Holder {
  destroy(): unknown;
  once(event: "close", listener: () => void): unknown;
}

const MOST_SIGHTINGS = 200;

export function createGuard(policy: Policy, limits: Limits, decoys: Decoy[]): Guard {
  const log = createAttemptLog(limits.dnsNames);
  const newScanner = createScanners(decoys);
  const sightings = new Map<string, SecretAccess>();
  const holders = new Map<Holder, Destination>();
  let phase: Phase = "install";
  let limitHit: LimitName | undefined;

  const watch: Guard["watch"] = (host, how = "request") => {
    const scan = newScanner();
    return (piece) => {
      const found = scan(piece);
      for (const decoy of found) {
        const key = JSON.stringify([decoy, how, phase, sightings.size < MOST_SIGHTINGS && host]);
        sightings.set(key, { decoy, how, phase, host });
      }
      return found.length > 0;
    };
  };

  /** Undefined when there is nothing to connect to: the name is malformed, or one too many. */
  function attempt(name: string, port: number | null): (Attempt & { mayBePrivate: boolean }) | undefined {
    const host = normaliseHost(name);
    watch(host ?? printable(name), "dns")(name);
    const verdict = host
      ? policy.judge(host, port, phase)
      : { allowed: false as const, ...malformed("it is not a host name") };
    const made = { host: host ?? printable(name), port, phase, ...(verdict.allowed ? { allowed: true } : verdict) };
    if (!log.record(made)) limitHit = "dnsNames";
    else if (host) return { ...made, mayBePrivate: verdict.allowed && verdict.mayBePrivate };
    return undefined;
  }

  return {
    phase: () => phase,
    enter(next) {
      phase = next;
      for (const [holder, { host, port }] of holders) if (!policy.judge(host, port, phase).allowed) holder.destroy();
    },
    lookup(name) {
      const made = attempt(name, null);
      return made && policy.portsOf(made.host);
    },
    admit(name, port, holder) {
      const found = attempt(name, port);
      if (!found?.allowed) return { host: found?.host ?? printable(name), overrule() {} };
      const { mayBePrivate, ...made } = found;
      const destination = { host: made.host, port, mayBePrivate };
      holders.set(holder, destination);
      holder.once("close", () => holders.delete(holder));
      const ticket: Ticket = {
        host: made.host,
        destination,
        overrule(refusal) {
          if (ticket.destination) log.overrule(made, refusal);
          ticket.destination = undefined;
        },
      };
      return ticket;
    },
    watch,
    hit(limit) {
      limitHit = limit;
    },
    takeLimitHit() {
      const taken = limitHit;
      limitHit = undefined;
      return taken;
    },
    attempts: log.list,
    secretAccess: () => [...sightings.values()],
  };
}

/** What is not a host name is still recorded, as plain characters. */
export function printable(name: string): string {
  return name.slice(0, 253).replace(/[^\w.-]/g, "?") || "?";
}
