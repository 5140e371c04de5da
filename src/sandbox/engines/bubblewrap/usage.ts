// What a sandbox uses, read from the host through its first process's view of /proc.
import fs from "node:fs";
import { TMPFS_FOLDERS } from "./file-system.js";

export interface Usage {
  /** As the sandbox numbers them. */
  pids: number[];
  /** Threads count, as they do in a cgroup. */
  tasks: number;
  memory: number;
}

/** The quick measure counts a page once for each process that shares it. Undefined while there is no sandbox to see. */
export function usageOf(initPid: number, measure: "quick" | "exact"): Usage | undefined {
  const root = `/proc/${initPid}/root`;
  try {
    // Until bubblewrap has changed its root, these paths are the host's.
    if (fs.readlinkSync(`${root}/proc/1/ns/pid`) !== fs.readlinkSync(`/proc/${initPid}/ns/pid`)) return undefined;
    const pids = numberedIn(`${root}/proc`);
    const statuses = pids.map((pid) => read(`${root}/proc/${pid}/status`));
    const pages =
      measure === "quick"
        ? statuses
        : pids.map((pid, index) => read(`${root}/proc/${pid}/smaps_rollup`, statuses[index]));
    const kibibytes = (names: string): number => 1024 * total(pages, names);
    const files = TMPFS_FOLDERS.map((folder) => fs.statfsSync(root + folder));
    const inFiles = files.reduce((sum, { blocks, bfree, bsize }) => sum + (blocks - bfree) * bsize, 0);
    // Shared memory that is mapped may be those same files.
    const memory = kibibytes("RssAnon|VmSwap|Pss_Anon|SwapPss") + Math.max(inFiles, kibibytes("RssShmem|Pss_Shmem"));
    return { pids, tasks: total(statuses, "Threads"), memory };
  } catch {
    return undefined;
  }
}

/** The host's ids for a sandbox's processes, by the ids that they have inside. */
export function hostPids(initPid: number): Map<number, number> {
  const namespaceOf = (pid: number): string | undefined => {
    try {
      return fs.readlinkSync(`/proc/${pid}/ns/pid`);
    } catch {
      return undefined;
    }
  };
  const namespace = namespaceOf(initPid);
  if (namespace === undefined || namespace === namespaceOf(process.pid)) return new Map();
  const members = numberedIn("/proc").filter((pid) => namespaceOf(pid) === namespace);
  return new Map(members.map((pid) => [Number(/^NSpid:.*\s(\d+)$/m.exec(read(`/proc/${pid}/status`))?.[1]), pid]));
}

function numberedIn(folder: string): number[] {
  return fs.readdirSync(folder).map(Number).filter(Number.isInteger);
}

function total(tables: string[], names: string): number {
  const rows = tables.flatMap((table) => [...table.matchAll(new RegExp(`^(?:${names}):\\s*(\\d+)`, "gm"))]);
  return rows.reduce((sum, [, value]) => sum + Number(value), 0);
}

function read(file: string, otherwise = ""): string {
  try {
    return fs.readFileSync(file, "utf8");
  } catch {
    return otherwise;
  }
}
