// Runs calls and examples, one after another. If one ends the process, the host starts another at the next.
import fs from "node:fs";
import { createRequire } from "node:module";
import { SANDBOX_PATHS } from "../../../model/sandbox-paths.js";
import { takeJob } from "../in-probe.js";
import { fieldsOf } from "../thrown.js";
import { describe } from "./describe.js";
import { stopEffects, watchErrors } from "./effects.js";
import { type Caller, createExplorer, findFunctions } from "./explore.js";
import type { Ending, Entry, Import, UseJob, UseRecord } from "./protocol.js";
import { makeSteady } from "./steady.js";
import { startWatchdog } from "./watchdog.js";

const CPU_MS = { call: 1000, example: 5000 };
const MOST_TIMERS = 20;
const MOST_WAITS = 2000;
/** Where a call starts, and the one place that it is meant to write to. */
const FOLDER = "/tmp/pkgtest-calls";

const { job, record } = takeJob<UseJob, UseRecord>();
// Taken now, since they are replaced below.
const { setTimeout, setImmediate } = globalThis;
const exit = Reflect.get(process, "reallyExit").bind(process);
const AsyncFunction = (async () => {}).constructor as FunctionConstructor;
const requireHere = createRequire(`${SANDBOX_PATHS.project}/example.js`);

fs.rmSync(FOLDER, { recursive: true, force: true });
process.chdir(fs.mkdirSync(FOLDER, { recursive: true }) ?? FOLDER);
Error.stackTraceLimit = 12;
const beginStep = startWatchdog();
const effects = stopEffects();
const isOnPurpose = watchErrors();
const steady = makeSteady();
const modules = new Map<string, { module: unknown } | { error: unknown }>();
let strays: unknown[] = [];
for (const event of ["uncaughtException", "unhandledRejection"]) process.on(event, (error) => strays.push(error));

main().then(
  () => exit(0),
  (error) => {
    fs.writeSync(1, String(error?.stack));
    exit(1);
  },
);

async function main(): Promise<void> {
  const { from, avoid, uses, imports = [], explore } = job;
  for (const [place, wanted] of imports.entries()) {
    const names = await lackedIn(wanted);
    if (names) record({ lacking: place, names });
  }
  for (const [index, use] of uses.entries()) {
    if (index < from || avoid.includes(use.name)) continue;
    record({ started: index });
    const { ending } = await call(use);
    // A value that follows the clock or chance is no value to compare.
    const isSteady =
      use.kind === "example" || ending.ended !== "returned" || (await call(use, 2)).ending.value === ending.value;
    record({ index, ending: isSteady ? ending : { ...ending, value: undefined } });
  }
  if (explore) {
    let place = Math.max(0, from - uses.length);
    const beginMethod = (method: string): boolean => {
      if (!avoid.includes(method)) record({ started: uses.length + place, method });
      return !avoid.includes(method);
    };
    const caller: Caller = { load, call, record, beginMethod };
    const { chosen, count } = await findFunctions(explore, caller);
    record({ functions: count });
    const exploreAt = createExplorer(
      chosen,
      [...uses, ...explore.hints].filter(({ name }) => !avoid.includes(name)),
      caller,
    );
    for (; place < chosen.length; place++) {
      record({ started: uses.length + place });
      await exploreAt(place);
    }
  }
  record({ done: true });
}

async function load({ specifier, method }: Entry): Promise<{ module: unknown } | undefined> {
  const key = `${method} ${specifier}`;
  if (!modules.has(key)) {
    beginStep(job.loadTimeoutMs);
    try {
      modules.set(key, { module: method === "import" ? await import(specifier) : requireHere(specifier) });
    } catch (error) {
      modules.set(key, { error });
    }
  }
  const loaded = modules.get(key);
  return loaded && "module" in loaded ? loaded : undefined;
}

/** Bundlers find more than Node's `import` does, so a thing is lacking only if `require` has no sight of it either. */
async function lackedIn({ specifier, method, names }: Import): Promise<string[] | undefined> {
  const loaded = await load({ specifier, method });
  if (loaded) {
    const module = Object(loaded.module);
    const lacking = names.filter((name) => !(name in module || name in Object(module.default)));
    return lacking.length > 0 ? lacking : undefined;
  }
  const other: Entry = { specifier, method: method === "import" ? "require" : "import" };
  if (await load(other)) return undefined;
  const isAbsent = (way: string): boolean => {
    const { code = "", message = "" } = fieldsOf(Object(modules.get(`${way} ${specifier}`)).error);
    return (
      /NOT_EXPORTED|MODULE_NOT_FOUND/.test(code) &&
      message.split("\n", 1)[0]?.includes(specifier.split("/").at(-1) ?? "") === true
    );
  };
  return isAbsent("import") && isAbsent("require") ? [] : undefined;
}

async function call(
  { kind, code, entry }: UseJob["uses"][number],
  seed = 1,
): Promise<{ ending: Ending; result?: unknown }> {
  const other = { ending: { ended: "other" } } as const;
  const loaded = entry && (await load(entry));
  // The comparison of exports tells of one that is gone.
  if (entry && !(loaded && (entry.exported === undefined || entry.exported in Object(loaded.module)))) return other;
  const stoppedBefore = effects.count;
  beginStep(CPU_MS[kind]);
  steady.begin(seed);
  effects.isWatching = true;
  strays = [];
  try {
    const got = await (kind === "call" ? runCall(code, loaded?.module) : runExample(code));
    return effects.count > stoppedBefore || !got ? other : got;
  } catch (error) {
    if (effects.count > stoppedBefore) return other;
    return { ending: { ended: "threw", thrown: fieldsOf(error), isOnPurpose: isOnPurpose(error) } };
  } finally {
    effects.isWatching = false;
    steady.end();
  }
}

async function runCall(code: string, module: unknown): Promise<{ ending: Ending; result?: unknown } | undefined> {
  const body = `return { value: ${code} };`;
  const boxed = code.includes("await")
    ? (await settled(AsyncFunction("pkg", body)(module)))?.value
    : Function("pkg", body)(module);
  if (!boxed) return undefined;
  const { value } = boxed;
  const isPromise = value instanceof Promise;
  const got = isPromise ? await settled(value) : { value };
  if (!got) return { ending: { ended: "returned", type: "a promise" } };
  try {
    const described = describe(got.value);
    const type = isPromise ? `a promise of ${described.type}` : described.type;
    return { ending: { ended: "returned", ...described, type }, result: got.value };
  } catch {
    return undefined;
  }
}

/** What it leaves to a callback or a promise counts too. */
async function runExample(code: string): Promise<{ ending: Ending } | undefined> {
  const importHere = async (specifier: string, names: string[] = []): Promise<unknown> => {
    const namespace = await import(specifier);
    const absent = names.find((name) => !(name in namespace));
    if (absent)
      throw new SyntaxError(`The requested module '${specifier}' does not provide an export named '${absent}'`);
    return namespace;
  };
  const module = { exports: {} };
  const run = AsyncFunction("__import", "require", "module", "exports", "__dirname", "__filename", `{${code}\n}`);
  const hasEnded = await settled(run(importHere, requireHere, module, module.exports, FOLDER, `${FOLDER}/example.js`));
  await settled(new Promise(() => {}));
  if (strays.length > 0) throw strays[0];
  return hasEnded && { ending: { ended: "returned" } };
}

/** Undefined if it is still pending once its timers have run and no file is being read. It throws what that rejects with. */
async function settled<Value>(promise: Promise<Value>): Promise<{ value: Value } | undefined> {
  let outcome: { value: Value } | { error: unknown } | undefined;
  promise.then(
    (value) => {
      outcome = { value };
    },
    (error: unknown) => {
      outcome = { error };
    },
  );
  const isBusy = (): boolean => Reflect.get(process, "_getActiveRequests").call(process).length > 0;
  for (let [timers, waits, idle] = [0, 0, 0]; idle < 3 && waits < MOST_WAITS; ) {
    await new Promise((resolve) => setImmediate(resolve));
    if (outcome) break;
    if (isBusy()) await new Promise((resolve) => setTimeout(resolve, 1, waits++));
    else idle = timers++ < MOST_TIMERS && steady.runTimer() ? 0 : idle + 1;
  }
  const ended = outcome as { value: Value } | { error: unknown } | undefined;
  if (ended && "error" in ended) throw ended.error;
  return ended;
}
