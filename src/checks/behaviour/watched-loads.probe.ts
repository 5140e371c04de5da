// Loads entry points in one process, and stays for what they have put off by a moment.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import timers from "node:timers";
import { importAll, takeJob } from "../shared/in-probe.js";
import { NOTES_FILE, type Note } from "../shared/watching/notes.js";
import type { WatchJob, WatchRecord } from "./protocol.js";

const MOMENT_MS = 1500;
/** For what a timer starts, such as a lookup. */
const AFTER_A_TIMER_MS = 20;

const { job, record } = takeJob<WatchJob, WatchRecord>();
// Taken now, since the package under test may replace them.
const { setTimeout } = timers;
const { now } = Date;
const { appendFileSync } = fs;
const exit = Reflect.get(process, "reallyExit").bind(process);
const mark = (during: string): void => appendFileSync(NOTES_FILE, `${JSON.stringify({ during } satisfies Note)}\n`);

// An application would still be running when a timer fires that does not itself keep Node alive.
for (const owner of [globalThis, timers]) {
  for (const name of ["setTimeout", "setInterval"] as const) {
    const apply = (method: (...args: never[]) => unknown, self: unknown, args: unknown[]): unknown => {
      const delay = Number(args[1]) || 0;
      if (delay < MOMENT_MS) setTimeout(() => {}, delay + AFTER_A_TIMER_MS);
      return Reflect.apply(method, self, args);
    };
    Reflect.set(owner, name, new Proxy(owner[name], { apply }));
  }
}
syncBuiltinESMExports();
// The exports suite tells of these. Here they must not cut the watch short.
for (const event of ["uncaughtException", "unhandledRejection"]) process.on(event, () => {});

void main();

async function main(): Promise<void> {
  const began = now();
  for (const [index, { specifier, method }] of job.loads.entries()) {
    if (index > 0 && now() - began > job.sliceMs) break;
    record({ started: index });
    mark(specifier);
    let threw = false;
    try {
      if (method === "import") await importAll(specifier);
      else require(specifier);
    } catch {
      threw = true;
    }
    record({ ended: index, threw });
  }
  mark("");
  setTimeout(() => {
    // A listener for the exit is code that loading has set up, too.
    process.emit("exit", 0);
    exit(0);
  }, MOMENT_MS).unref();
}
