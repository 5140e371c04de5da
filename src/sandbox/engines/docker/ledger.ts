// Every container that this run creates goes through here, so that none outlives it.
import { setTimeout as sleep } from "node:timers/promises";
import type Docker from "dockerode";
import { type Daemon, inTime } from "./daemon.js";
import { statusOf } from "./refusal.js";

const REMOVE_WITHIN_MS = 30_000;

export interface Created {
  handle: Docker.Container;
  /** Resolves when it is gone. Never rejects. */
  remove(): Promise<void>;
}

export interface Ledger {
  create(options: Docker.ContainerCreateOptions): Promise<Created>;
  /** Removes every container, also those that are being created, and allows no more. */
  close(): Promise<void>;
}

export function openLedger(daemon: Daemon): Ledger {
  const entries = new Set<Promise<Created>>();
  let isClosed = false;
  return {
    async create(options) {
      if (isClosed) throw new Error("the run has ended");
      const entry: Promise<Created> = daemon.client.createContainer({ ...options, ...inTime() }).then((handle) => {
        let removal: Promise<void> | undefined;
        const remove = (): Promise<void> => {
          removal ??= removeContainer(daemon, handle.id).then(() => void entries.delete(entry));
          return removal;
        };
        return { handle, remove };
      });
      entries.add(entry);
      return entry;
    },
    async close() {
      isClosed = true;
      await Promise.allSettled([...entries].map(async (entry) => (await entry).remove()));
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
