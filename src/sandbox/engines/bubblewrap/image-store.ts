import fs from "node:fs/promises";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import type { ImageStore } from "../engine.js";
import { filesTar } from "../files-tar.js";
import type { Containers } from "./containers.js";
import { type ImageFolders, runTool } from "./image-folders.js";
import type { Installation } from "./installation.js";
import { launch } from "./launch.js";

/** The COPY and RUN of Dockerfile.node. tar replaces a file instead of writing through its hard link. */
const BUILD = "mkdir -p /opt/pkgtest && tar -xp --no-same-owner -C /opt/pkgtest && sh /opt/pkgtest/prepare.sh >&2";

export function openImageStore(installation: Installation, folders: ImageFolders, containers: Containers): ImageStore {
  async function derive(
    name: string,
    parent: string | undefined,
    change: (root: string) => Promise<void>,
  ): Promise<void> {
    const root = await folders.draft(parent, "linked");
    try {
      await change(root);
      await folders.keep(root, name);
    } finally {
      await folders.discard(root);
    }
  }

  return {
    idOf: (name) => folders.idOf(name),
    list: () => folders.list(),
    remove: (name) => folders.remove(name),

    addLayer: (name, parent, tar) =>
      derive(name, parent, (root) => runTool("tar", ["-xp", "--no-same-owner", "-C", root], tar)),

    build: (name, base, { files, signal }) =>
      derive(name, base, async (root) => {
        const launched = launch(installation, {
          argv: ["/bin/sh", "-c", BUILD],
          fileSystem: { root, isWritable: true, mounts: [] },
        });
        launched.stdout.resume();
        signal.addEventListener("abort", launched.kill);
        await pipeline(await filesTar(files), launched.stdin).catch(() => {});
        const exitCode = await launched.exitCode;
        signal.removeEventListener("abort", launched.kill);
        if (exitCode !== 0) throw new Error(launched.stderr().trim() || "it was interrupted");
      }),

    async readFile(name, inside) {
      const file = path.join(await fs.realpath(folders.rootOf(name)), inside);
      if ((await fs.realpath(file)) !== file || !(await fs.stat(file)).isFile())
        throw new Error(`${inside} is not a plain file`);
      return fs.readFile(file, "utf8");
    },

    async startWritable(spec) {
      const root = await folders.draft(spec.image, "copied");
      const container = await containers.start(spec, root, true).catch(async (error: unknown) => {
        await folders.discard(root);
        throw error;
      });
      return {
        ...container,
        async commit(name) {
          await container.remove();
          // The files now lie on the host, where they must be removable and must raise nobody's privilege.
          await runTool("chmod", ["-R", "u+rwX,ug-s", root]);
          await folders.keep(root, name);
        },
        remove: () => container.remove().then(() => folders.discard(root).catch(() => {})),
      };
    },
  };
}
