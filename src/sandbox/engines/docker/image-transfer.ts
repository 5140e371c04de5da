import type { Readable } from "node:stream";
import type { ImageTransfer } from "../engine.js";
import type { Daemon } from "./daemon.js";
import { followProgress } from "./progress.js";
import { reasonOf } from "./refusal.js";

export function imageTransfer({ client }: Daemon): ImageTransfer {
  return {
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
    save: async (name) => (await client.getImage(name).get()) as Readable,
    load: async (archive) => followProgress(await client.loadImage(archive)),
  };
}

export function repoAndTag(name: string): { repo: string; tag: string } {
  const colon = name.lastIndexOf(":");
  return { repo: name.slice(0, colon), tag: name.slice(colon + 1) };
}
