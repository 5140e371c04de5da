import { text } from "node:stream/consumers";
import { IMAGE_PATH, IMAGE_REPOSITORY, type ImageStore } from "../engine.js";
import { filesTar } from "../files-tar.js";
import { ownerName } from "../owner.js";
import { OWNER_LABEL, RUN_LABEL } from "./container-options.js";
import type { StartContainer } from "./containers.js";
import { type Daemon, SLOWEST_REQUEST_MS } from "./daemon.js";
import { listImages } from "./image-list.js";
import { imageTransfer, repoAndTag } from "./image-transfer.js";
import type { Ledger } from "./ledger.js";
import { followProgress } from "./progress.js";
import { reasonOf, statusOf } from "./refusal.js";
import { getJson } from "./request.js";

export function openImageStore(daemon: Daemon, ledger: Ledger, start: StartContainer): ImageStore {
  const { client } = daemon;

  /** A container that is never started, as a handle on an image's files. */
  async function withFilesOf<Result>(image: string, use: (id: string) => Promise<Result>): Promise<Result> {
    const { handle, remove } = await ledger.create({
      Image: image,
      Entrypoint: ["node"],
      Labels: { [RUN_LABEL]: "images", [OWNER_LABEL]: ownerName() },
      HostConfig: { NetworkMode: "none" },
    });
    try {
      return await use(handle.id);
    } finally {
      await remove();
    }
  }

  /** An image takes on its container's labels, which would make a later container look like a dead run's. */
  async function commit(id: string, name: string): Promise<void> {
    const changes = `LABEL ${RUN_LABEL}="" ${OWNER_LABEL}=""`;
    // Podman wants a body, and dockerode sends none for an empty one.
    await client
      .getContainer(id)
      .commit({ _query: { container: id, ...repoAndTag(name), changes }, _body: { Labels: {} } });
  }

  return {
    transfer: imageTransfer(daemon, ledger),
    list: () => listImages(daemon, IMAGE_REPOSITORY),

    async idOf(name) {
      try {
        return (
          await getJson<{ Id: string }>(
            daemon.agent,
            `/${daemon.api}/images/${encodeURI(name)}/json`,
            SLOWEST_REQUEST_MS,
          )
        ).Id;
      } catch (error) {
        if (statusOf(error) === 404) return undefined;
        throw error;
      }
    },

    async remove(name) {
      try {
        await client.getImage(name).remove();
        return true;
      } catch (error) {
        if (statusOf(error) === 404 || statusOf(error) === 409) return statusOf(error) === 404;
        throw error;
      }
    },

    async addLayer(name, parent, tar) {
      if (parent === undefined) {
        // The tag goes in `repo`, since Podman ignores the parameter for it.
        return followProgress(await client.importImage(tar, { repo: name, changes: `ENV PATH=${IMAGE_PATH}` }));
      }
      await withFilesOf(parent, async (id) => {
        await client.getContainer(id).putArchive(tar, { path: "/" });
        await commit(id, name);
      });
    },

    async build(name, base, context) {
      const limits = daemon.ulimits.map(({ Name, Soft, Hard }) => `${Name}=${Soft}:${Hard}`);
      const ulimits = limits.length > 0 && { ulimits: JSON.stringify(limits) };
      const options = { t: name, buildargs: { BASE: base }, networkmode: "none", forcerm: true, ...ulimits };
      let output = "";
      try {
        const tar = await filesTar({ ...context.files, Dockerfile: context.dockerfile });
        const stream = await client.buildImage(tar, { ...options, abortSignal: context.signal });
        await followProgress(stream, (record) => {
          output = (output + (record.stream ?? "")).slice(-1200);
        });
      } catch (error) {
        throw new Error(`${reasonOf(error)}\n${output}`.trim(), { cause: error });
      }
    },

    readFile: (name, path) =>
      withFilesOf(name, async (id) => {
        const { extract } = await import("tar-stream");
        const archive = await client.getContainer(id).getArchive({ path });
        let contents = "";
        for await (const entry of archive.pipe(extract())) contents = await text(entry);
        return contents;
      }),

    async startWritable(spec) {
      const container = await start(spec, "setup");
      return { ...container, commit: (name) => commit(container.id, name) };
    },
  };
}
