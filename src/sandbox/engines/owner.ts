// Names a process so that another can tell later whether it still lives: for containers, locks and leases.
import fs from "node:fs";
import os from "node:os";
import { codeOf } from "../../base/errors.js";
import { sha256 } from "../../base/sha256.js";

/** `unknown` is a process on another machine or in another PID namespace. */
export type Liveness = "alive" | "dead" | "unknown";

/** Safe as a file name and as a label. */
export function ownerName(pid: number = process.pid): string {
  return `${processSpace()}-${pid}-${startOf(pid) ?? 0}`;
}

export function livenessOf(owner: string): Liveness {
  const [, space, pid, started] = /^(\w+)-([1-9]\d*)-(\d+)/.exec(owner) ?? [];
  if (space !== processSpace()) return "unknown";
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (codeOf(error) === "ESRCH") return "dead";
  }
  // The id may have gone to a newer process. Without a /proc there is no telling.
  const start = startOf(Number(pid));
  return start === undefined || start === started ? "alive" : "dead";
}

/** The same for all processes whose ids mean the same. */
function processSpace(): string {
  const boot = fromProc(() => fs.readFileSync("/proc/sys/kernel/random/boot_id", "utf8"));
  const namespace = fromProc(() => fs.readlinkSync("/proc/self/ns/pid"));
  return sha256(`${os.hostname()} ${boot} ${namespace}`, 12);
}

/** In clock ticks since boot, where there is a /proc. */
function startOf(pid: number): string | undefined {
  const stat = fromProc(() => fs.readFileSync(`/proc/${pid}/stat`, "utf8"));
  const fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ");
  return fields?.[0] === "Z" ? "ended" : fields?.[19];
}

function fromProc(read: () => string): string | undefined {
  if (process.platform !== "linux") return undefined;
  try {
    return read();
  } catch {
    return undefined;
  }
}
