// Starts containers, and sees to it that each one goes.
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Environment } from "../../../base/environment.js";
import { PkgtestError } from "../../../base/errors.js";
import type { Emit } from "../../../model/events.js";
import type { Container, ContainerSpec } from "../engine.js";
import { etcMounts } from "../etc-files.js";
import { stderrHead } from "../stderr-head.js";
import { attach } from "./attach.js";
import { containerOptions, type Launch } from "./container-options.js";
import { copyMounts, isStreamable } from "./copied-mounts.js";
import type { Daemon } from "./daemon.js";
import { diedForMemory } from "./out-of-memory.js";
import { reasonOf, statusOf } from "./refusal.js";

const START_WITHIN_MS = 120_000;
const REMOVE_WITHIN_MS = 30_000;
/** How Docker, Docker Desktop, Podman and runc say that a mount's source is not there for them. */
const CANNOT_MOUNT =
  /bind source path|invalid mount|mounts denied|not shared from|statfs|error mounting|invalid volume/i;

export interface Containers {
  start(spec: ContainerSpec, purpose: Launch["purpose"]): Promise<Container & { id: string }>;
  removeAll(): Promise<void>;
}

export function openContainers(daemon: Daemon, environment: Environment, emit: Emit): Containers {
  const starting = new Set<Promise<unknown>>();
  const running = new Set<Container>();
  let seesHostFiles = !daemon.address.host.startsWith("ssh:");

  async function launch(launch: Launch): Promise<Container & { id: string }> {
    const abortSignal = AbortSignal.timeout(START_WITHIN_MS);
    const created = await daemon.client.createContainer({ ...containerOptions(daemon, launch), abortSignal });
    const stderr = stderrHead();
    try {
      if (!launch.etc) await copyMounts(created, launch.spec.mounts);
      const { stdio, hasEnded } = await attach(daemon, created.id, stderr.add);
      await created.start({ abortSignal }).catch((error: unknown) => {
        stdio.destroy();
        throw error;
      });
      let removal: Promise<void> | undefined;
      const container = {
        id: created.id,
        stdio,
        unmounted: launch.etc ? [] : launch.spec.mounts.filter(isStreamable),
        stderr: stderr.text,
        // While the guest lives, it reads the kernel's counters itself.
        takeLimitHit: async () =>
          hasEnded() && !removal && (await diedForMemory(daemon, created.id)) ? ("memory" as const) : undefined,
        remove(): Promise<void> {
          stdio.destroy();
          removal ??= removeContainer(daemon, created.id).then(() => void running.delete(container));
          return removal;
        },
      };
      running.add(container);
      return container;
    } catch (error) {
      await removeContainer(daemon, created.id);
      throw error;
    }
  }

  async function mountOrStream(spec: ContainerSpec, purpose: Launch["purpose"]): Promise<Container & { id: string }> {
    const missing = spec.mounts.find(({ source }) => !existsSync(source));
    if (missing) throw new Error(`${missing.source} does not exist`);
    if (seesHostFiles) {
      try {
        return await launch({ spec, purpose, etc: await etcMounts(environment) });
      } catch (error) {
        if (!CANNOT_MOUNT.test(reasonOf(error))) throw error;
        emit({ type: "debug", message: `The engine cannot mount our files, so they are streamed: ${reasonOf(error)}` });
        seesHostFiles = false;
      }
    }
    return launch({ spec, purpose });
  }

  return {
    async start(spec, purpose) {
      const started = mountOrStream(spec, purpose);
      starting.add(started);
      try {
        return await started;
      } catch (error) {
        const hint = "Check that the engine is running and has room; `pkgtest doctor` tests it.";
        throw new PkgtestError(`${daemon.name} could not start a sandbox: ${reasonOf(error)}`, hint, { cause: error });
      } finally {
        starting.delete(started);
      }
    },
    async removeAll() {
      await Promise.allSettled(starting);
      await Promise.all([...running].map((container) => container.remove()));
    },
  };
}

/** Resolves when it is gone, or when the engine cannot be made to remove it. */
export async function removeContainer({ client }: Daemon, id: string): Promise<void> {
  const abortSignal = AbortSignal.timeout(REMOVE_WITHIN_MS);
  while (!abortSignal.aborted) {
    try {
      return await client.getContainer(id).remove({ force: true, v: true, abortSignal } as object);
    } catch (error) {
      // The engine is removing it by itself: Docker then answers 409, and Podman 500.
      if (statusOf(error) !== 409 && statusOf(error) !== 500) return;
      await sleep(20);
    }
  }
}
