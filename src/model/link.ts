// The messages between the host and the guest. The host is the HTTP/2 client, so the guest can open no stream.
//
// Every request is a POST to /<operation>. Its body is one line of JSON, then the operation's own bytes.

export interface LinkRequests {
  /** The response is lines of GuestEvent, for as long as the guest lives. */
  events: Record<string, never>;
  /** The bytes are stdin. The response is the output, with an ExecOutcome in the trailer. */
  exec: {
    argv: string[];
    cwd: string;
    env: Record<string, string>;
    path: string[];
    timeoutMs?: number;
    /** What the outcome tells of other processes: only those that outlive the command, or all that are seen. */
    watch?: "left" | "all";
  };
  resize: { rows: number; columns: number };
  write: {
    files: (
      | { path: string; base64: string; mode?: number }
      | { path: string; linkTo: string }
      | { path: string; isFolder: true }
    )[];
  };
  unpack: { folder: string; isCompressed?: boolean };
  archive: { folder: string };
  /** The response is empty, or a `+` and the contents. */
  read: { path: string; maxBytes: number };
  list: { folders: string[]; skip: string[] };
  /** Answers a lookup. Without ports there is no such name. */
  answer: { id: number; ports?: number[] };
  /** Takes a connection that the guest announced. The bytes flow both ways. */
  accept: { id: number };
  dial: { port: number };
}

export type Operation = keyof LinkRequests;

export type GuestEvent =
  | { type: "ready" }
  | { type: "lookup"; id: number; name: string }
  | { type: "connection"; id: number; kind: "registry" | "proxy" }
  | { type: "connection"; id: number; kind: "host"; name: string; port: number };

export const GUEST_LIMITS = ["memory", "pids", "disk"] as const;

export interface ExecOutcome {
  exitCode: number;
  timedOut: boolean;
  limit?: (typeof GUEST_LIMITS)[number];
  /** The engine's machine ran out of memory, and ended a process of a sandbox that was within its own limit. */
  engineOutOfMemory?: boolean;
  /** The install scripts that were running when it met a limit, timed out or failed. */
  scripts?: RunningScript[];
  seen?: Seen;
}

/** What a watched command did, as the kernel shows it to another process. */
export interface Seen {
  /** The command lines of the processes that were still running a moment after it had ended. */
  left: string[];
  /** Those of the programs that it started. One that came and went between two looks has an empty one. */
  started: string[];
  /** It sent to an IP address, to which a sandbox has no route. */
  triedAddress: boolean;
}

export const MOST_SEEN = 8;
export const LONGEST_SEEN = 160;

export const MOST_RUNNING_SCRIPTS = 8;

export interface RunningScript {
  /** The name of its folder in `node_modules`. */
  package: string;
  /** Such as `postinstall`. */
  script: string;
}

/** Every response ends with this trailer: URI-encoded JSON, `{ value }` or `{ error }`. */
export const RESULT_TRAILER = "result";

/** In a pod, the guest writes this as one line of JSON before it serves. No code of a package has run by then. */
export interface PodFacts {
  interfaces: string[];
  /** Each of the process's sets, in hex. */
  capabilities: string[];
  /** What lies where Kubernetes mounts tokens. */
  secrets: string[];
}

/** In a pod, each end asks the other for a sign of life this often, and gives up after that much silence. */
export const PULSE_MS = 10_000;
export const SILENCE_MS = 60_000;
