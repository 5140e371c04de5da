// Loads entry points, each as if it came first. It stops as soon as one leaves something behind that cannot be undone.

import fs from "node:fs";
import path from "node:path";
import type { Offers } from "../../../model/report.js";
import { importAll, packageFolder, takeJob } from "../in-probe.js";
import { fieldsOf } from "../thrown.js";
import { moduleForgetter } from "./forget-modules.js";
import { offersOf } from "./offers.js";
import type { LoadJob, LoadRecord, LoadRequest } from "./protocol.js";
import { rememberGlobals } from "./side-effects.js";

/** How long the work that a load has begun is given to end, or to crash. */
const SETTLE_MS = 250;
/** V8 never frees an ES module. */
const MAX_HEAP_BYTES = 300 * 2 ** 20;

const { job, record } = takeJob<LoadJob, LoadRecord>();
// Taken now, since the package under test may replace them.
const { setTimeout, clearTimeout, setImmediate } = globalThis;
const { now } = Date;
const exit = process.exit.bind(process);
const memoryUsage = process.memoryUsage.bind(process);

Error.stackTraceLimit = 50;
process.on("uncaughtExceptionMonitor", (error) => record({ uncaught: fieldsOf(error) }));
main().catch(crash);

async function main(): Promise<void> {
  record({ missing: job.find ? missingFiles(job.find) : [] });
  const dom: typeof import("./dom.probe.js") | undefined = job.dom
    ? require(path.join(__dirname, "dom.cjs"))
    : undefined;
  const forgetModules = job.loads.length > 1 ? await moduleForgetter(job.forgetOnly) : undefined;
  const restoreGlobals = forgetModules && rememberGlobals();
  let began: number | undefined;
  for (const [index, request] of job.loads.entries()) {
    record({ started: index });
    const start = now();
    let failure: { error: unknown } | undefined;
    let offers: Offers | undefined;
    try {
      dom?.installDom(request.lacked);
      if (job.first) await load(job.first);
      offers = await load(request);
    } catch (error) {
      failure = { error };
    }
    // With the process to itself an error is left to Node, which alone can show where a module failed to parse.
    if (failure && job.loads.length === 1) {
      record({ ended: index, ms: now() - start, thrown: fieldsOf(failure.error) });
      return crash(failure.error);
    }
    const isIdle = await settles();
    record({ ended: index, ms: now() - start, thrown: failure && fieldsOf(failure.error), offers });
    began ??= now();
    if (!isIdle || now() - began > job.sliceMs || !restoreGlobals?.()) break;
    if (memoryUsage().heapUsed > MAX_HEAP_BYTES) break;
    forgetModules?.();
  }
  exit(0);
}

async function load({ specifier, method, format }: LoadRequest): Promise<Offers | undefined> {
  return offersOf(method === "import" ? (await importAll(specifier)).namespace : require(specifier), method, format);
}

/** Whether the event loop runs dry in time. */
function settles(): Promise<boolean> {
  return new Promise((resolve) => {
    const finish = (settled: boolean): void => {
      clearTimeout(timer);
      process.off("beforeExit", onDry);
      setImmediate(resolve, settled);
    };
    const onDry = (): void => finish(true);
    const timer = setTimeout(finish, SETTLE_MS, false).unref();
    process.once("beforeExit", onDry);
  });
}

function crash(error: unknown): void {
  process.removeAllListeners("uncaughtException").removeAllListeners("unhandledRejection");
  void Promise.reject(error);
}

function missingFiles({ packageName, files }: NonNullable<LoadJob["find"]>): string[] {
  const root = packageFolder(packageName);
  return files.filter((file) => !root || !exists(path.join(root, file)));
}

function exists(file: string): boolean {
  if (!file.includes("*")) return fs.existsSync(file);
  const [start = "", ...rest] = file.split("*");
  const isIn = (folder: string): boolean =>
    fs.readdirSync(folder, { withFileTypes: true }).some((entry) => {
      const found = path.join(folder, entry.name);
      if (entry.isDirectory()) return entry.name !== "node_modules" && isIn(found);
      return found.startsWith(start) && found.endsWith(rest.at(-1) ?? "");
    });
  const folder = path.dirname(`${start}x`);
  return fs.existsSync(folder) && fs.statSync(folder).isDirectory() && isIn(folder);
}
