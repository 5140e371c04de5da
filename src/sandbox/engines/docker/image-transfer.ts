import type { Readable } from "node:stream";
import type { ImageTransfer } from "../engine.js";
import { trialOptions } from "./container-options.js";
import { type Daemon, inTime, SLOWEST_REQUEST_MS } from "./daemon.js";
import type { Ledger } from "./ledger.js";
import { followProgress } from "./progress.js";
import { reasonOf } from "./refusal.js";
import { getJson } from "./request.js";

export function imageTransfer(daemon: Daemon, ledger: Ledger): ImageTransfer {
  const { client, defaultRegistry } = daemon;
  return {
    defaultRegistry,
    async architectureOf(reference) {
      const path = `/${daemon.api}/images/${encodeURI(reference)}/json`;
      return (
        (await getJson<{ Architecture?: string }>(daemon.agent, path, SLOWEST_REQUEST_MS)).Architecture || undefined
      );
    },
    async pull(reference, { credentials, signal, progress }) {
      const layers = new Map<string, { current: number; total: number }>();
      const megabytes = (key: "current" | "total"): number =>
        Math.round([...layers.values()].reduce((sum, layer) => sum + layer[key], 0) / 1e6);
      try {
        const stream = await client.pull(reference, { authconfig: credentials, abortSignal: signal });
        await followProgress(stream, ({ id, status, progressDetail: { current, total } = {} }) => {
          if (status !== "Downloading" || !id || !current || !total) return;
          layers.set(id, { current, total });
          progress(`${megabytes("current")} of ${megabytes("total")} MB`);
        });
      } catch (error) {
        throw new Error(reasonOf(error), { cause: error });
      }
    },
    tag: (reference, name) => client.getImage(reference).tag(repoAndTag(name)),
    copies: {
      async runsNode(name) {
        const { handle, remove } = await ledger.create(trialOptions(daemon, name));
        try {
          await handle.start(inTime());
          return (await handle.wait(inTime())).StatusCode === 0;
        } finally {
          await remove();
        }
      },
      save: async (name) => (await client.getImage(name).get()) as Readable,
      load: async (archive) => followProgress(await client.loadImage(archive)),
    },
  };
}

export function repoAndTag(name: string): { repo: string; tag: string } {
  const colon = name.lastIndexOf(":");
  return { repo: name.slice(0, colon), tag: name.slice(colon + 1) };
}
