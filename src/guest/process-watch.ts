// Looks at the processes that a command starts, from outside them.
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { LONGEST_SEEN, MOST_SEEN, type Seen } from "../model/link.js";
import { livePids } from "./processes.js";

const EVERY_MS = 25;
/** A helper that ends when its parent does gets this long. */
const GRACE_MS = 1000;
/** In /proc/<pid>/stat, after the name: the page faults of the children that it has waited for. */
const CHILDREN_FAULTS = 8;

export interface ProcessWatch {
  follow(pid: number): void;
  /** Call when the command has ended, before its processes are swept away. */
  finish(): Promise<Seen>;
}

/** Call before the command starts. */
export function watchProcesses(): ProcessWatch {
  const known = new Set(livePids());
  const unroutable = unroutableSoFar();
  const started = new Map<number, string>();
  let hadChildren = false;
  let timer: NodeJS.Timeout | undefined;
  // One that has ended, and has not been waited for, has no command line.
  const others = (): [number, string][] =>
    livePids()
      .filter((pid) => !known.has(pid))
      .map((pid): [number, string] => [
        pid,
        read(`/proc/${pid}/cmdline`).replaceAll("\0", " ").trim().slice(0, LONGEST_SEEN),
      ])
      .filter(([, line]) => line);
  const listed = (lines: string[]): string[] => [...new Set(lines)].slice(0, MOST_SEEN);
  return {
    follow(pid) {
      known.add(pid);
      timer = setInterval(() => {
        for (const [other, line] of others())
          if (started.size < MOST_SEEN || started.has(other)) started.set(other, line);
        hadChildren ||= Number(read(`/proc/${pid}/stat`).split(") ").pop()?.split(" ")[CHILDREN_FAULTS]) > 0;
      }, EVERY_MS);
    },
    async finish() {
      clearInterval(timer);
      for (const end = performance.now() + GRACE_MS; others().length > 0 && performance.now() < end; )
        await sleep(EVERY_MS);
      return {
        left: listed(others().map(([, line]) => line)),
        started: started.size === 0 && hadChildren ? [""] : listed([...started.values()]),
        triedAddress: unroutableSoFar() > unroutable,
      };
    },
  };
}

/** IPv4 only: resolvers and servers try IPv6 of their own accord. */
function unroutableSoFar(): number {
  const [names = [], values = []] = read("/proc/net/snmp")
    .split("\n", 2)
    .map((line) => line.split(" "));
  return Number(values[names.indexOf("OutNoRoutes")]) || 0;
}

function read(file: string): string {
  try {
    return fs.readFileSync(file, "utf8");
  } catch {
    return "";
  }
}
