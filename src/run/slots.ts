// How many projects run at a time. The engine's machine decides that, since it may be smaller than this one.

import os from "node:os";
import PQueue from "p-queue";
import { GB } from "../base/units.js";
import type { Emit } from "../model/events.js";
import type { ProjectResult } from "../model/report.js";
import { ENGINE_OUT_OF_MEMORY, memoryForSandboxes } from "../sandbox/engine-memory.js";
import type { Capacity } from "../sandbox/engines/engine.js";
import { MOST_LOSSES, SANDBOX_LOST } from "../sandbox/lost.js";

/** All their traffic crosses one process. docs/kubernetes.md has the measurement. */
const MOST_FOR_ONE_HOST = 32;

export interface Demand {
  /** From `--parallel`. */
  parallel?: number;
  /** Each project's `sandbox.limits.memory`. */
  memoryLimits: number[];
}

export interface Slots {
  /** Runs a project when a slot is free, and again if its sandbox was lost, or beside fewer others if the engine ran out of memory. */
  run<Result extends { result: ProjectResult }>(work: () => Promise<Result>, priority?: number): Promise<Result>;
}

export function openSlots(capacity: Capacity, demand: Demand, emit: Emit): Slots {
  const concurrency =
    clusterCount(capacity, demand, emit) ?? demand.parallel ?? defaultCount(capacity, demand.memoryLimits, emit);
  const queue = new PQueue({ concurrency });
  const running = new Set<{ mostAtOnce: number }>();

  async function attempt<Result extends { result: ProjectResult }>(
    work: () => Promise<Result>,
    tries: number,
  ): Promise<{ result: Result; isFinal: boolean }> {
    const own = { mostAtOnce: 1 };
    running.add(own);
    for (const each of running) each.mostAtOnce = Math.max(each.mostAtOnce, running.size);
    const result = await work().finally(() => running.delete(own));
    const { id, error, audit } = result.result;
    // What a script did with a decoy is evidence, and another try must not wipe it.
    if (audit.secretAccess.length > 0) return { result, isFinal: true };
    if (error?.code === SANDBOX_LOST && tries <= MOST_LOSSES) {
      emit({ type: "notice", message: `${error.message} ${id} starts again.` });
      return { result, isFinal: false };
    }
    if (error?.code !== ENGINE_OUT_OF_MEMORY || own.mostAtOnce === 1) return { result, isFinal: true };
    queue.concurrency = Math.min(queue.concurrency, Math.floor(own.mostAtOnce / 2));
    const message = `The engine ran out of memory. ${id} starts again, and projects now run ${queue.concurrency} at a time.`;
    emit({ type: "notice", message });
    return { result, isFinal: false };
  }

  return {
    async run(work, priority = 0) {
      for (let tries = 1; ; tries++) {
        const { result, isFinal } = await queue.add(() => attempt(work, tries), { priority });
        if (isFinal) return result;
      }
    },
  };
}

/** As many as the cluster has room for, up to `--parallel`. */
function clusterCount({ roomFor }: Capacity, { parallel, memoryLimits }: Demand, emit: Emit): number | undefined {
  const room = roomFor?.(Math.max(1, ...memoryLimits));
  if (room === undefined) return undefined;
  if (parallel !== undefined && room < Math.min(parallel, memoryLimits.length))
    emit({ type: "notice", message: `The cluster has room for ${room} at a time, which is fewer than --parallel.` });
  // Where the cluster does not tell its size, this machine's stands in.
  return Math.min(room, parallel ?? (Number.isFinite(room) ? MOST_FOR_ONE_HOST : os.availableParallelism()));
}

/** One for each CPU, and no more than the engine can give their memory limits at once. */
function defaultCount(capacity: Capacity, memoryLimits: number[], emit: Emit): number {
  const byCpus = Math.min(os.availableParallelism(), capacity.cpus);
  const byMemory = Math.max(Math.floor(memoryForSandboxes(capacity) / Math.max(1, ...memoryLimits)), 1);
  if (byMemory < Math.min(byCpus, memoryLimits.length)) {
    const size = `${(capacity.memory / GB).toFixed(1)} GB`;
    const message = `The engine has ${size} of memory, so projects run ${byMemory} at a time. --parallel changes that.`;
    emit({ type: "notice", message });
  }
  return Math.min(byCpus, byMemory);
}
