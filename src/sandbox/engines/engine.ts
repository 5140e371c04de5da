import type { Duplex } from "node:stream";
import type { LimitName, Limits } from "../../model/config.js";
import type { Architecture, EngineName } from "../../model/names.js";

/** Starts the guest in isolation and hands back its stdio. Everything else crosses that pipe. */
export interface Engine {
  name: EngineName;
  /** Its version and where it was found. */
  description: string;
  architecture: Architecture;
  unenforcedLimits: LimitName[];
  start(spec: ContainerSpec): Promise<Container>;
  /** Removes what dead runs left behind. */
  sweep(): Promise<void>;
  /** Waits until every container that it started is gone, and stops whatever else it started. */
  close(): Promise<void>;
}

export interface Mount {
  /** A file or folder on the host. */
  source: string;
  target: string;
}

export interface ContainerSpec {
  /** An image's `name`. */
  image: string;
  runId: string;
  /** Read-only. */
  mounts: Mount[];
  limits: Limits;
}

export interface Container {
  /** The guest's stdin and stdout. Ending it ends the guest. */
  stdio: Duplex;
  /** The mounts that the engine could not make. Their targets are writable, for the files to be streamed in. */
  unmounted: Mount[];
  /** The start of what the guest wrote to stderr, to explain its death. */
  stderr(): string;
  /** A limit that the engine itself has enforced since the last call, where the guest cannot tell. */
  takeLimitHit(): Promise<LimitName | undefined>;
  /** Kills it if need be, and resolves when it is gone. Never rejects. */
  remove(): Promise<void>;
}
