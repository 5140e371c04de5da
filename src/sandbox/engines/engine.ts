import type { Duplex, Readable } from "node:stream";
import type { LimitName, Limits } from "../../model/config.js";
import type { Architecture, EngineName } from "../../model/names.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";

/** Starts the guest in isolation and hands back its stdio. Everything else crosses that pipe. */
export interface Engine {
  name: EngineName;
  /** Its version and where it was found. */
  description: string;
  architecture: Architecture;
  capacity: Capacity;
  unenforcedLimits: LimitName[];
  /** The container runtime or RuntimeClass, where it is not the usual one. */
  runtime?: Runtime;
  images: ImageStore;
  start(spec: ContainerSpec): Promise<Container>;
  /** Removes what dead runs left behind. */
  sweep(): Promise<void>;
  /** The names of what ended runs left behind, where that stays until it is removed. */
  leftovers?(): Promise<{ name: string; remove(): Promise<void> }[]>;
  /** Waits until every container that it started is gone, and stops whatever else it started. */
  close(): Promise<void>;
}

export interface Runtime {
  name: string;
  isGvisor: boolean;
}

/** The size of the machine that sandboxes run on. Under Docker Desktop that is a virtual one, smaller than the host. */
export interface Capacity {
  cpus: number;
  /** In bytes. */
  memory: number;
  /** Of a cluster: how many sandboxes with that memory limit it has room for. The host's size then does not count. */
  roomFor?(memory: number): number;
}

export interface Mount {
  /** A file or folder on the host. */
  source: string;
  target: string;
}

/** Whether its place is in a folder that the guest can write. */
export function isStreamable({ target }: Mount): boolean {
  return [SANDBOX_PATHS.mounts, SANDBOX_PATHS.scratch, "/tmp"].some((folder) => `${target}/`.startsWith(`${folder}/`));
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
  /**
   * A limit that the engine itself has enforced since the last call, where the guest cannot tell. It rejects with an
   * EngineMemoryError when the container died for want of memory that the engine may not have had to give.
   */
  takeLimitHit(): Promise<LimitName | undefined>;
  /** Asked when it has stopped working. Says why, if the cause lay outside it, as when its pod was evicted. */
  whyLost?(): Promise<string | undefined>;
  /** Kills it if need be, and resolves when it is gone. Never rejects. */
  remove(): Promise<void>;
}

/** Where an engine keeps images. Each of them appears whole or not at all. */
export interface ImageStore {
  /** Undefined when there is no such image. */
  idOf(name: string): Promise<string | undefined>;
  /** pkgtest's own images. */
  list(): Promise<StoredImage[]>;
  /** False when a container still uses it. */
  remove(name: string): Promise<boolean>;
  /** Makes `name` from the files of `parent`, if any, with those of a tar stream on top. */
  addLayer(name: string, parent: string | undefined, tar: Readable): Promise<void>;
  /** Makes `name` by applying Dockerfile.node to `base`. */
  build(name: string, base: string, context: BuildContext): Promise<void>;
  readFile(name: string, path: string): Promise<string>;
  /** Starts the guest as root with a writable root file system, for set-up commands. */
  startWritable(spec: ContainerSpec): Promise<WritableContainer>;
  /** Absent where the engine cannot use the images of a container registry. */
  transfer?: ImageTransfer;
  /** Present where it can only run images as they were pulled. */
  refusesLayers?: Error;
}

/** Every image of ours is named `<this>:<tag>`. Under `localhost`, a missing one is never sought on a public registry. */
export const IMAGE_REPOSITORY = "localhost/pkgtest";

/** The `PATH` of an image that has no parent to take one from. */
export const IMAGE_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

export interface StoredImage {
  name: string;
  createdMs: number;
  /** With all that it shares with other images. */
  size: number;
  /** Its share of the disk space that the listed images take together. */
  ownSize: number;
}

export interface BuildContext {
  dockerfile: Buffer;
  /** What it copies to /opt/pkgtest, by name. */
  files: Record<string, Buffer>;
  signal: AbortSignal;
}

/** What system package managers need of root. */
export const SETUP_CAPABILITIES = ["CHOWN", "DAC_OVERRIDE", "FOWNER", "FSETID", "KILL", "SETFCAP", "SETGID", "SETUID"];

export interface WritableContainer extends Container {
  /** Keeps its files as an image. */
  commit(name: string): Promise<void>;
}

export interface ImageTransfer {
  /** The name under which logins for the default registry are kept. */
  defaultRegistry: string;
  /** As images name it, such as `amd64`. Undefined when the engine does not say. */
  architectureOf(reference: string): Promise<string | undefined>;
  /** The full official image, which has a compiler, is taken in place of adding one to the slim image. */
  pullsToolchain?: boolean;
  pull(reference: string, options: PullOptions): Promise<void>;
  tag(reference: string, name: string): Promise<void>;
  /** Absent where the images do not pass through this machine. */
  copies?: ImageCopies;
}

export interface ImageCopies {
  save(name: string): Promise<Readable>;
  load(archive: Readable): Promise<void>;
  /** Starts Node in a container of that image, which needs no guest. */
  runsNode(name: string): Promise<boolean>;
}

export interface PullOptions {
  credentials?: RegistryCredentials;
  signal: AbortSignal;
  progress(detail: string): void;
}

export type RegistryCredentials = { serveraddress: string } & (
  | { username: string; password: string }
  | { identitytoken: string }
);
