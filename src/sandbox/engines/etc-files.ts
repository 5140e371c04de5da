import fs from "node:fs/promises";
import path from "node:path";
import { ensureFolder, writeFileAtomic } from "../../base/atomic.js";
import type { Environment } from "../../base/environment.js";
import type { Mount } from "./engine.js";

export const SANDBOX_HOSTNAME = "sandbox";

export const HOSTS_FILE = `127.0.0.1 localhost ${SANDBOX_HOSTNAME}\n::1 localhost ip6-localhost ip6-loopback\n`;

const FILES = Object.entries({
  hosts: HOSTS_FILE,
  "resolv.conf": "nameserver 127.0.0.1\n",
});

/**
 * The files that send a sandbox's name lookups to its guest. They appear whole, and only a damaged one is ever
 * replaced, since another sandbox may be about to mount it.
 */
export async function etcMounts({ cacheFolder }: Environment): Promise<Mount[]> {
  const folder = await ensureFolder(path.join(cacheFolder, "engines", "etc-1"), async (draft) => {
    for (const [name, contents] of FILES) await writeFileAtomic(path.join(draft, name), contents, 0o644);
  });
  return Promise.all(
    FILES.map(async ([name, contents]) => {
      const source = path.join(folder, name);
      const found = await fs.readFile(source, "utf8").catch(() => "");
      if (found !== contents) await writeFileAtomic(source, contents, 0o644);
      return { source, target: `/etc/${name}` };
    }),
  );
}
