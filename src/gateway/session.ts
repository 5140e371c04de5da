import type { Duplex } from "node:stream";
import type { LimitName } from "../model/config.js";
import type { Phase } from "../model/names.js";
import type { Audit, InstalledPackage, NetworkAttempt, SecretAccess, Trouble } from "../model/report.js";

/** Which of the guest's listeners took a connection. It comes from the guest, so it is untrusted. */
export type ConnectionTarget = { kind: "registry" } | { kind: "proxy" } | { kind: "host"; name: string; port: number };

/** The network as one sandbox sees it. */
export interface SandboxNetwork {
  /**
   * Records a DNS lookup, and gives the ports on which the guest should take connections for that name. A denied name
   * gets ports too, so that the attempt's port is seen. Undefined means "no such name".
   */
  lookup(name: string): number[] | undefined;
  /** Takes over the raw bytes of one connection, and ends the stream when done with it. */
  accept(target: ConnectionTarget, stream: Duplex): void;
}

/** One sandbox's use of the gateway: its policy, and the record of what it did. */
export interface GatewaySession extends SandboxNetwork {
  /** Leaving a phase closes the tunnels that only it allowed. */
  enter(phase: Phase): void;
  /** What the sandbox needs to use its allowed hosts: proxy variables, certificate authorities. */
  guestSettings(): Promise<{ env: Record<string, string>; files: { path: string; contents: string }[] }>;
  attempts(): NetworkAttempt[];
  secretAccess(): SecretAccess[];
  /** The packages whose tarballs this sandbox was served, as the host reads them. */
  served(): Promise<(InstalledPackage & Pick<Audit["installScripts"][number], "scripts">)[]>;
  /**
   * Set once a request failed through the registry's fault or the cache's. A failure is then not the package's.
   * `status` is that of the step that has just ended. If it passed, it did not need the packages that were withheld for
   * want of a variable in an .npmrc, and they are no trouble from then on.
   */
  trouble(status?: "passed" | "failed"): Trouble | undefined;
  /** The checksum of each package's metadata as this sandbox was given it. Null for one that is not published. */
  metadata(): ReadonlyMap<string, string | null>;
  /** The limit that was hit since the last call. */
  takeLimitHit(): LimitName | undefined;
  close(): void;
}
