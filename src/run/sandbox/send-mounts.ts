// Sends a sandbox what its engine cannot mount. A tool goes to many sandboxes, so it is compressed once and kept.
import fs from "node:fs";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import PQueue from "p-queue";
import { streamIn } from "../../sandbox/connect.js";
import type { Mount } from "../../sandbox/engines/engine.js";
import { hostTar } from "../../sandbox/engines/host-tar.js";
import type { Sandbox } from "../../sandbox/sandbox.js";
import type { Services } from "../services.js";

const FILE = "files.tar.gz";
/** Each holds buffers all along the pipe, and more at once are no quicker. */
const sending = new PQueue({ concurrency: 32 });

export async function sendMounts(
  sandbox: Sandbox,
  mounts: Mount[],
  { environment, cachedFolder }: Pick<Services, "environment" | "cachedFolder">,
): Promise<void> {
  const tools = path.join(environment.cacheFolder, "tools");
  for (const mount of mounts) {
    if (path.dirname(mount.source) !== tools) {
      await streamIn(sandbox, mount);
      continue;
    }
    const folder = await cachedFolder(`${mount.source}-compressed`, async (draft) => {
      const tar = await hostTar(mount.source, ".", environment.platform);
      await pipeline(tar, createGzip({ level: 1 }), fs.createWriteStream(path.join(draft, FILE)));
    });
    await sending.add(() => sandbox.unpack(mount.target, fs.createReadStream(path.join(folder, FILE)), true));
  }
}
