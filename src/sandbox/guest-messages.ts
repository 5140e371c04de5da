// Reads what the guest sends. It shares a user with the code under test, so all of it is checked.
import { INSTALL_SCRIPTS } from "../model/install-scripts.js";
import {
  type ExecOutcome,
  GUEST_LIMITS,
  type GuestEvent,
  LONGEST_SEEN,
  MOST_RUNNING_SCRIPTS,
  MOST_SEEN,
  type RunningScript,
  type Seen,
} from "../model/link.js";
import type { FileEntry } from "./sandbox.js";

export class GarbageError extends Error {
  constructor(what: string) {
    super(`its guest sent ${what} that makes no sense`);
  }
}

const LONGEST_EVENT = 4096;

export async function* readEvents(chunks: AsyncIterable<Buffer>): AsyncGenerator<GuestEvent> {
  let rest = "";
  for await (const chunk of chunks) {
    const lines = (rest + chunk.toString("latin1")).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) {
      if (line.length > LONGEST_EVENT) throw new GarbageError("an event");
      yield parseEvent(Buffer.from(line, "latin1").toString());
    }
    if (rest.length > LONGEST_EVENT) throw new GarbageError("an event");
  }
}

export function parseEvent(line: string): GuestEvent {
  const { type, id, kind, name, port } = fieldsOf(parseJson(line, "an event"));
  if (type === "ready") return { type };
  if (isInteger(id, 0, Number.MAX_SAFE_INTEGER)) {
    if (type === "lookup" && typeof name === "string") return { type, id, name };
    if (type === "connection" && (kind === "registry" || kind === "proxy")) return { type, id, kind };
    if (type === "connection" && kind === "host" && typeof name === "string" && isInteger(port, 1, 65535)) {
      return { type, id, kind, name, port };
    }
  }
  throw new GarbageError("an event");
}

export function parseResult(trailer: unknown): { value?: unknown; error?: string } {
  const { value, error } = fieldsOf(parseJson(String(trailer), "a result", decodeURIComponent));
  return typeof error === "string" ? { error } : { value };
}

export function parseOutcome(value: unknown): ExecOutcome {
  const { exitCode, timedOut, limit, engineOutOfMemory, scripts, seen } = fieldsOf(value);
  if (!isInteger(exitCode, 0, 255) || typeof timedOut !== "boolean") throw new GarbageError("an exit status");
  return {
    exitCode,
    timedOut,
    limit: GUEST_LIMITS.find((known) => known === limit),
    engineOutOfMemory: engineOutOfMemory === true || undefined,
    scripts: Array.isArray(scripts) ? scripts.slice(0, MOST_RUNNING_SCRIPTS).flatMap(parseScript) : undefined,
    seen: seen === undefined ? undefined : parseSeen(seen),
  };
}

function parseSeen(value: unknown): Seen {
  const { left, started, triedAddress } = fieldsOf(value);
  const linesOf = (list: unknown): string[] =>
    (Array.isArray(list) ? list : [])
      .slice(0, MOST_SEEN)
      .flatMap((line) => (typeof line === "string" ? line.slice(0, LONGEST_SEEN) : []));
  return { left: linesOf(left), started: linesOf(started), triedAddress: triedAddress === true };
}

function parseScript(value: unknown): RunningScript[] {
  const { package: name, script: given } = fieldsOf(value);
  const script = INSTALL_SCRIPTS.find((known) => known === given);
  return script && typeof name === "string" && /^[\w@/.~-]{1,214}$/.test(name) ? [{ package: name, script }] : [];
}

export function parseListing(text: string): FileEntry[] {
  const rows = parseJson(text, "a list of files");
  if (!Array.isArray(rows)) throw new GarbageError("a list of files");
  return rows.map((row: unknown) => {
    const [path, size, modifiedMs, accessedMs] = Array.isArray(row) ? row : [];
    if (typeof path !== "string" || ![size, modifiedMs, accessedMs].every(Number.isFinite)) {
      throw new GarbageError("a list of files");
    }
    return { path, size, modifiedMs, accessedMs };
  });
}

function parseJson(text: string, what: string, decode: (text: string) => string = String): unknown {
  try {
    return JSON.parse(decode(text));
  } catch {
    throw new GarbageError(what);
  }
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : {};
}

function isInteger(value: unknown, least: number, most: number): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= least && value <= most;
}
