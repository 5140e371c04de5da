import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { memoize } from "../base/memoize.js";
import { evictIfDue } from "../cache/evict-if-due.js";
import { holdCache } from "../cache/hold.js";
import { asTask } from "../model/events.js";
import { createPacking, type Packing } from "../prepare/packages.js";
import { createScratch } from "../prepare/scratch.js";
import { createToolbox, type Toolbox } from "../prepare/toolbox.js";
import { Versions } from "../prepare/versions.js";
import { type Plan, preparePlan } from "./prepare-plan.js";
import { type PassedFiles, stagePassedFiles } from "./sandbox/passed-files.js";
import type { Services } from "./services.js";
import { findSubjects, type Invocation, type Subject } from "./subjects.js";

/** Everything that the projects of one run share. */
export interface Run extends Invocation, Clock {
  id: string;
  plan: Plan;
  services: Services;
  toolbox: Toolbox;
  /** Private, and removed when the run ends. */
  scratchFolder: string;
  packingOf(subject: Subject): Promise<Packing>;
  /** Packs a last release with no script, since its code runs only in sandboxes. */
  packLast(source: Subject["source"]): Promise<Packing>;
  passedFilesOf(subject: Subject): Promise<PassedFiles>;
}

export interface Clock {
  /** Milliseconds since 1970. */
  startedAt: number;
  /** Milliseconds since the start. */
  now(): number;
}

export function startClock(): Clock {
  const start = performance.now();
  return { startedAt: Date.now(), now: () => Math.round(performance.now() - start) };
}

/** Opens a run for `use`, and leaves nothing of it behind, however that ends. */
export async function withRun<Result>(
  outer: Invocation,
  clock: Clock,
  use: (run: Run) => Promise<Result>,
): Promise<Result> {
  const ending = new AbortController();
  const signal = AbortSignal.any([outer.signal, ending.signal]);
  setMaxListeners(0, signal);
  const invocation = { ...outer, signal };
  const { options, environment, emit } = invocation;
  const cleanUps: (() => Promise<unknown>)[] = [];
  try {
    const found = await findSubjects(invocation, true);
    cleanUps.push(found.close);
    cleanUps.push((await holdCache(environment)).release);
    const scratch = await createScratch(environment);
    cleanUps.push(scratch.remove);

    const tools = memoize(String, async () => {
      const registry = await found.packersRegistry();
      return { toolbox: createToolbox(registry, environment.cacheFolder, emit), versions: new Versions(registry) };
    });
    const packer = { environment, ignoreScripts: options.ignoreScripts ?? false, signal, tools };
    // A sandbox needs the whole run, which is opened while the host packs.
    let onOpened: (run: Run) => void = () => {};
    const opened = new Promise<Run>((resolve, reject) => {
      onOpened = resolve;
      signal.addEventListener("abort", () => reject(signal.reason));
    });
    opened.catch(() => {});
    const sandboxPacker = memoize(String, async () =>
      (await import("./repository/pack-in-sandbox.js")).createSandboxPacker(await opened, found.packConfigOf, packer),
    );
    const startPacking = createPacking(
      scratch.folder,
      { ...packer, configOf: found.packConfigOf, inSandbox: async (source) => (await sandboxPacker())(source) },
      emit,
    );
    const startPackingLast = createPacking(
      scratch.folder,
      { ...packer, ignoreScripts: true, configOf: async () => ({ in: "host" }) },
      () => {},
    );
    const packingOf = memoize(
      ({ manifest }) => manifest.name,
      async (subject: Subject) => {
        const packing = await startPacking(subject.source);
        cleanUps.push(() => packing.packed);
        return packing;
      },
    );
    // Packing takes longest, so it starts first. Of a workspace, only the plan says which packages are needed.
    if (found.subjects.length === 1) await packingOf(found.subjects[0]);

    const opening = Promise.all([import("./services.js"), found.registry()]).then(([{ openServices }, registry]) =>
      asTask(emit, "Finding an engine", () => openServices(invocation, registry)),
    );
    opening.catch(() => {});
    cleanUps.push(async () => (await opening).close());
    const plan = await asTask(emit, "Resolving versions", () => preparePlan(invocation, found));
    const services = await opening;
    const { engine, registry } = services;
    const swept = engine.sweep().catch(() => {});
    cleanUps.push(async () => {
      await swept;
      if (!outer.signal.aborted) await evictIfDue({ environment, engine, caps: found.subjects[0].config.cache });
    });
    const toolbox = createToolbox(registry, environment.cacheFolder, emit);
    const passedFilesOf = memoize(
      ({ manifest }) => manifest.name,
      ({ config }: Subject) => stagePassedFiles(config.sandbox.passFiles, environment.home, scratch.folder),
    );
    const run: Run = {
      ...invocation,
      ...clock,
      id: randomUUID(),
      plan,
      services,
      toolbox,
      packingOf,
      packLast: startPackingLast,
      passedFilesOf,
      scratchFolder: scratch.folder,
    };
    onOpened(run);
    return await use(run);
  } finally {
    ending.abort();
    for (const cleanUp of cleanUps.toReversed()) await cleanUp().catch(() => {});
  }
}
