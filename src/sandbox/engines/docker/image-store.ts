import fs from "node:fs/promises";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { ownFile } from "../../../base/own-files.js";
import { type BuildContext, IMAGE_REPOSITORY, type ImageStore } from "../engine.js";
import { ownerName } from "../owner.js";
import { OWNER_LABEL, RUN_LABEL } from "./container-options.js";
import { type Containers, removeContainer } from "./containers.js";
import { type Daemon, reasonOf, statusOf } from "./daemon.js";
import { listImages } from "./image-list.js";
import { imageTransfer, repoAndTag } from "./image-transfer.js";
import { followProgress } from "./progress.js";

const DEFAULT_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

export function openImageStore(daemon: Daemon, containers: Containers): ImageStore {
  const { client } = daemon;

  /** A container that is never started, as a handle on an image's files. */
  async function withFilesOf<Result>(image: string, use: (id: string) => Promise<Result>): Promise<Result> {
    const { id } = await client.createContainer({
      Image: image,
      Entrypoint: ["node"],
      Labels: { [RUN_LABEL]: "images", [OWNER_LABEL]: ownerName() },
      HostConfig: { NetworkMode: "none" },
    });
    try {
      return await use(id);
    } finally {
      await removeContainer(daemon, id);
    }
  }

  /** An image takes on its container's labels, which would make a later container look like a dead run's. */
  async function commit(id: string, name: string): Promise<void> {
    const changes = `LABEL ${RUN_LABEL}="" ${OWNER_LABEL}=""`;
    await client.getContainer(id).commit({ _query: { container: id, ...repoAndTag(name), changes }, _body: {} });
  }

  return {
    transfer: imageTransfer(daemon),
    list: () => listImages(daemon, IMAGE_REPOSITORY),

    async idOf(name) {
      try {
        return (await client.getImage(name).inspect()).Id;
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
        return followProgress(
          await client.importImage(tar, { ...repoAndTag(name), changes: `ENV PATH=${DEFAULT_PATH}` }),
        );
      }
      await withFilesOf(parent, async (id) => {
        await client.getContainer(id).putArchive(tar, { path: "/" });
        await commit(id, name);
      });
    },

    async build(name, base, context) {
      const options = { t: name, buildargs: { BASE: base }, networkmode: "none", forcerm: true };
      let output = "";
      try {
        const stream = await client.buildImage(await contextTar(context), { ...options, abortSignal: context.signal });
        await followProgress(stream, (record) => {
          output = (output + (record.stream ?? "")).slice(-600);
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
      const container = await containers.start(spec, "setup");
      return { ...container, commit: (name) => commit(container.id, name) };
    },
  };
}

async function contextTar({ corepack, guest }: BuildContext): Promise<Readable> {
  const tar = (await import("tar-stream")).pack();
  const files = {
    Dockerfile: await fs.readFile(ownFile("Dockerfile.node")),
    // A checkout on Windows may have given it CRLF.
    "prepare.sh": (await fs.readFile(ownFile("images/prepare.sh"), "utf8")).replaceAll("\r", ""),
    "corepack.tgz": await fs.readFile(corepack),
    "guest.cjs": guest,
  };
  for (const [name, contents] of Object.entries(files)) tar.entry({ name, mode: 0o644, mtime: new Date(0) }, contents);
  tar.finalize();
  return Readable.from(tar);
}
