// Loads a run of entry points, and stops as soon as one of them leaves something behind that could sway the next.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { inspect } from "node:util";
import { packageFolder, takeJob } from "./shared/job.js";
import type { LoadJob, LoadPlan, LoadRecord } from "./shared/protocol.js";
import { watchSideEffects } from "./shared/side-effects.js";

/** How long the work that a load has begun is given to end, or to crash. */
const SETTLE_MS = 250;
const PENDING_WORK = "pending work";
const MAX_ERROR_LENGTH = 4000;
const MAX_LINE_LENGTH = 800;

const { job, plan, record } = takeJob<LoadJob, LoadPlan, LoadRecord>();
// Taken now, since the package under test may replace them.
const { setTimeout, clearTimeout, setImmediate } = globalThis;
const { now } = Date;
const exit = process.exit.bind(process);

main().catch(crash);

async function main(): Promise<void> {
  if (job.checkFiles) record({ missing: missingFiles(), unresolved: unresolvedModules() });
  let began: number | undefined;
  const sideEffects = watchSideEffects();
  let isBusy = false;
  for (let index = job.from; index < job.to; index++) {
    record({ started: index });
    const start = now();
    const thrown = await load(index);
    // With the process to itself an error is left to Node, which alone can show where a module failed to parse.
    if (thrown && job.to - job.from === 1) {
      record({ ended: index, ms: now() - start, error: "" });
      return crash(thrown.error);
    }
    isBusy = !(await settles(isBusy ? 0 : SETTLE_MS));
    record({ ended: index, ms: now() - start, error: thrown && describe(thrown.error) });

    const { tolerated } = job;
    const left = tolerated === "all" ? [] : [...sideEffects(), ...(isBusy ? [PENDING_WORK] : [])];
    const effects = left.filter((effect) => !tolerated.includes(effect));
    // The first load pays for all that the entry points share, which a new process would pay for again.
    began ??= now();
    if (effects.length > 0 || now() - began > job.sliceMs) {
      record({ effects });
      break;
    }
  }
  exit(0);
}

async function load(index: number): Promise<{ error: unknown } | undefined> {
  const { specifier = "", way } = plan.loads[index] ?? {};
  try {
    if (way === "import") await import(specifier);
    else {
      require(specifier);
      // CommonJS can tell that it is imported, as by `module.parent`, so the import that follows must run it again.
      if (plan.loads[index + 1]?.specifier === specifier) delete require.cache[require.resolve(specifier)];
    }
    return undefined;
  } catch (error) {
    // Modules in a cycle with the one that threw would stay cached, and seem sound to the next entry point.
    for (const [file, cached] of Object.entries(require.cache)) if (hasFailedParent(cached)) delete require.cache[file];
    return { error };
  }
}

/** A syntax error begins with its line of code, which in a minified file would leave no room for the message. */
function describe(error: unknown): string {
  const lines = inspect(error)
    .split("\n")
    .map((line) => line.slice(0, MAX_LINE_LENGTH));
  return lines.join("\n").slice(0, MAX_ERROR_LENGTH);
}

function hasFailedParent(cached: NodeJS.Module | undefined): boolean {
  const parent = cached?.parent;
  return Boolean(parent && parent !== require.main && (!parent.loaded || hasFailedParent(parent)));
}

/** Whether the event loop runs dry in time. */
function settles(withinMs: number): Promise<boolean> {
  return new Promise((resolve) => {
    const finish = (settled: boolean): void => {
      clearTimeout(timer);
      process.off("beforeExit", onDry);
      setImmediate(resolve, settled);
    };
    const onDry = (): void => finish(true);
    const timer = setTimeout(finish, withinMs, false).unref();
    process.once("beforeExit", onDry);
  });
}

function crash(error: unknown): void {
  process.removeAllListeners("uncaughtException").removeAllListeners("unhandledRejection");
  void Promise.reject(error);
}

function missingFiles(): string[] {
  const root = packageFolder(plan.packageName);
  return plan.files.filter((file) => !root || !exists(path.join(root, file)));
}

function unresolvedModules(): number[] {
  const root = packageFolder(plan.packageName);
  return plan.modules.flatMap((wanted, index) => {
    try {
      if (root && wanted) createRequire(path.join(root, wanted.file)).resolve(wanted.specifier);
      return [];
    } catch (error) {
      // Any other error means that the package is there, and perhaps offers this only to `import`.
      return (error as NodeJS.ErrnoException).code === "MODULE_NOT_FOUND" ? [index] : [];
    }
  });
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
