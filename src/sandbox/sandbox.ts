import type { Duplex, Readable } from "node:stream";
import type { LimitName } from "../model/config.js";
import type { LinkRequests, RunningScript, Seen } from "../model/link.js";

/** A running container and its guest. When the sandbox itself breaks, every method rejects with a PkgtestError. */
export interface Sandbox {
  /**
   * One command at a time. When it ends or times out, so does every process that it started.
   * It rejects with an EngineMemoryError when the engine, and not the sandbox, ran out of memory.
   */
  exec(command: Command): Promise<Outcome>;
  /** Resizes the terminal of a running command. */
  resize(rows: number, columns: number): Promise<void>;
  writeFiles(files: SandboxFile[]): Promise<void>;
  /** Unpacks a tar stream into a folder. A compressed one must be of our own making, and no command may be running. */
  unpack(folder: string, tar: Readable, isCompressed?: boolean): Promise<void>;
  /** Writes a folder to a file of the host's as a tar, which is untrusted. It rejects past `maxBytes`. */
  archive(folder: string, file: string, maxBytes: number): Promise<void>;
  /** Undefined when it is not a regular file. Of a longer file, the first `maxBytes`. */
  readFile(path: string, maxBytes: number): Promise<Buffer | undefined>;
  /** Everything but folders, at any depth, without following links or entering those in `skip`. */
  listFiles(folders: string[], skip?: string[]): Promise<FileEntry[]>;
  /** Connects to a port on the sandbox's loopback. */
  dial(port: number): Duplex;
  /** Resolves when the container is gone. Never rejects. */
  close(): Promise<void>;
}

export interface Command {
  argv: string[];
  cwd: string;
  /** Added to the image's own variables. */
  env: Record<string, string>;
  /** Folders to put before the image's `PATH`. */
  path: string[];
  /** Absent for no limit. */
  timeoutMs?: number;
  watch?: LinkRequests["exec"]["watch"];
  stdin?: Readable;
  /** stdout and stderr, in the order in which the guest saw them. */
  onOutput(chunk: Buffer): void;
}

export interface Outcome {
  /** 128 plus the signal's number, where one ended it. */
  exitCode: number;
  timedOut: boolean;
  limit?: LimitName;
  /** The install scripts that were running when it met a limit, timed out or failed. */
  scripts?: RunningScript[];
  /** Of a watched command. */
  seen?: Seen;
  /** The sandbox did not survive the timeout or the limit. */
  fatal?: boolean;
}

/** A file, a symbolic link or a folder. `path` is absolute. */
export type SandboxFile =
  | { path: string; contents: string | Uint8Array; mode?: number }
  | { path: string; linkTo: string }
  | { path: string; isFolder: true };

export interface FileEntry {
  path: string;
  size: number;
  modifiedMs: number;
  accessedMs: number;
}
