import { existsSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { ensureFolder } from "../../base/atomic.js";
import type { Environment } from "../../base/environment.js";
import type { Mount } from "./engine.js";

export const SANDBOX_HOSTNAME = "sandbox";

const FILES = {
  hosts: `127.0.0.1 localhost ${SANDBOX_HOSTNAME}\n::1 localhost ip6-localhost ip6-loopback\n`,
  "resolv.conf": "nameserver 127.0.0.1\n",
};

/** The files that send a sandbox's name lookups to its guest. */
export async function etcMounts(environment: Environment): Promise<Mount[]> {
  const folder = path.join(environment.cacheFolder, "engines", "etc-1");
  if (!existsSync(folder)) {
    await ensureFolder(folder, async (draft) => {
      for (const [name, contents] of Object.entries(FILES)) {
        await fs.writeFile(path.join(draft, name), contents);
        await fs.chmod(path.join(draft, name), 0o644);
      }
    });
  }
  return Object.keys(FILES).map((name) => ({ source: path.join(folder, name), target: `/etc/${name}` }));
}
