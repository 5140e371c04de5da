import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { memoize } from "../base/memoize.js";
import { outputFolder } from "../base/output-folder.js";
import { evictIfDue } from "../cache/evict-if-due.js";
import { holdCache } from "../cache/hold.js";
import { asTask } from "../model/events.js";
import { createPacking } from "../prepare/packages.js";
import { createScratch } from "../prepare/scratch.js";
import { isFolder } from "../prepare/sources.js";
import { createToolbox } from "../prepare/toolbox.js";
import { Versions } from "../prepare/versions.js";
import { findSubjects } from "./find-subjects.js";
import type { Run } from "./flows/run.js";
import { withPublishedSiblings } from "./flows/siblings.js";
import { createTrialMaker } from "./flows/trial-for.js";
import { engineConfigOf, type Machine, openMachine } from "./machine.js";
import { type Plan, preparePlan } from "./prepare-plan.js";
import { openLogs } from "./sandbox/logs.js";
import { stagePassedFiles } from "./sandbox/passed-files.js";
import type { Services } from "./services.js";
import { openSlots } from "./slots.js";
import type { Invocation, Subject, Subjects } from "./subjects.js";
import { openTrialCache } from "./trial/cache.js";
import { runTrial } from "./trial/run-trial.js";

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

/** Opens a run for `use`, and leaves nothing of it behind, however that ends. `onFound` comes before anything is packed, and may give the result itself. */
export async function withRun<Result>(
  outer: Invocation,
  clock: Clock,
  use: (run: Run) => Promise<Result>,
  onFound?: (found: Subjects) => Promise<Result | undefined>,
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
    const early = await onFound?.(found);
    if (early) return early;
    cleanUps.push((await holdCache(environment)).release);
    const { folder: scratchFolder, remove } = await createScratch(environment);
    cleanUps.push(remove);
    // Its ignore files keep a plan or a report there out of the tarball. The first log tells if it cannot be written.
    await outputFolder(environment.cwd).catch(() => {});

    const opening = found
      .registry()
      .then((registry) =>
        asTask(emit, "Finding an engine", () => openMachine(invocation, registry, engineConfigOf(found.subjects))),
      );
    opening.catch(() => {});
    const planning = asTask(emit, "Resolving versions", () => preparePlan(invocation, found));
    const ready = planning.then(async (plan) => ({
      plan,
      services: servicesOf(invocation, clock, plan, await opening),
    }));
    ready.catch(() => {});

    const tools = memoize(String, async () => {
      const registry = await found.packersRegistry();
      return { toolbox: createToolbox(registry, environment.cacheFolder, emit), versions: new Versions(registry) };
    });
    const packer = { environment, ignoreScripts: options.ignoreScripts ?? false, signal, emit, tools };
    const { configOf } = found;
    const sandboxPacker = memoize(String, async () => {
      const { createSandboxPacker } = await import("./repository/pack-in-sandbox.js");
      return createSandboxPacker(
        { ...invocation, ...(await ready), scratchFolder },
        async (source) => (await configOf(source)).pack,
        packer,
      );
    });
    const pack = createPacking(scratchFolder, {
      ...packer,
      configOf,
      reuses: options.reuse,
      inSandbox: async (source) => (await sandboxPacker())(source),
    });
    const packings: Promise<unknown>[] = [];
    const keyOf = ({ source }: Subject): string => (isFolder(source) ? source.folder : source.path);
    const freshOf = memoize(keyOf, ({ source }: Subject) => {
      const packing = pack(source);
      packings.push(packing.catch(() => {}));
      return packing;
    });
    const packedOf = memoize(keyOf, async (subject: Subject) => {
      const host = { ...invocation, scratchFolder };
      const { lockfile } = subject.reviewed ?? {};
      if (lockfile) {
        const { pinsFor } = await import("./review/locked-tarball.js");
        return {
          ...(await freshOf(subject)),
          pins: await pinsFor(subject.manifest, lockfile.now, await found.registry()),
        };
      }
      return withPublishedSiblings(await freshOf(subject), subject, { ...host, registry: await found.registry() });
    });
    cleanUps.push(() => Promise.all(packings));
    cleanUps.push(async () => (await opening).close());
    // Packing takes longest, so it starts first. Of a workspace, only the plan says which packages are needed.
    const [first] = found.subjects;
    if (found.subjects.length === 1) void freshOf(first);

    let { plan, services } = await ready;
    if (first.isNamedByBuild) {
      first.manifest = (await freshOf(first)).manifest;
      plan = await preparePlan(invocation, found);
      services = { ...services, versions: plan.versions };
    }
    const { engine, registry, logs } = services;
    const swept = engine.sweep().catch(() => {});
    cleanUps.push(logs.close, async () => {
      await swept;
      if (!outer.signal.aborted) await evictIfDue({ environment, engine, caps: found.subjects[0].config.cache });
    });
    const passedFilesOf = memoize(
      ({ manifest }) => manifest.name,
      ({ config }: Subject) => stagePassedFiles(config.sandbox.passFiles, environment.home, scratchFolder),
    );
    return await use({
      ...invocation,
      plan,
      services,
      packedOf,
      freshOf,
      packLast: createPacking(scratchFolder, {
        ...packer,
        ignoreScripts: true,
        emit() {},
        configOf: async () => ({ pack: { in: "host" } }),
      }),
      passedFilesOf,
      trialFor: createTrialMaker({ ...invocation, plan, registry, scratchFolder, passedFilesOf }),
      runTrial: (trial, watch) => runTrial(trial, services, watch),
    });
  } finally {
    ending.abort();
    for (const cleanUp of cleanUps.toReversed()) await cleanUp().catch(() => {});
  }
}

function servicesOf(invocation: Invocation, clock: Clock, plan: Plan, machine: Machine): Services {
  const { options, environment, emit, signal } = invocation;
  const { versions } = plan;
  const memoryLimits = plan.projects.map((project) => plan.subjectOf(project).config.sandbox.limits.memory);
  const { installOnly, updateLocks, preserveResources, iPreserveResources, collectLogFilesOn } = options;
  const wantsMoreThanVerdicts =
    installOnly || updateLocks || preserveResources || iPreserveResources || collectLogFilesOn;
  return {
    ...machine,
    runId: randomUUID(),
    environment,
    signal,
    emit,
    now: clock.now,
    toolbox: createToolbox(machine.registry, environment.cacheFolder, emit),
    versions,
    slots: openSlots(machine.engine.capacity, { parallel: options.parallel, memoryLimits }, emit),
    logs: openLogs(invocation, clock.startedAt),
    cache:
      options.reuse && !wantsMoreThanVerdicts ? openTrialCache(environment.cacheFolder, machine, versions) : undefined,
  };
}
