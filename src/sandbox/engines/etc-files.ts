import fs from "node:fs/promises";
import path from "node:path";
import { writeFileAtomic } from "../../base/atomic.js";
import type { Environment } from "../../base/environment.js";
import type { Mount } from "./engine.js";

export const SANDBOX_HOSTNAME = "sandbox";

const FILES = {
  hosts: `127.0.0.1 localhost ${SANDBOX_HOSTNAME}\n::1 localhost ip6-localhost ip6-loopback\n`,
  "resolv.conf": "nameserver 127.0.0.1\n",
};

/** The files that send a sandbox's name lookups to its guest. */
export function etcMounts({ cacheFolder }: Environment): Promise<Mount[]> {
  return Promise.all(
    Object.entries(FILES).map(async ([name, contents]) => {
      const source = path.join(cacheFolder, "engines", "etc-1", name);
      if ((await fs.readFile(source, "utf8").catch(() => "")) !== contents) await replace(source, contents);
      return { source, target: `/etc/${name}` };
    }),
  );
}

/** Where it can, without taking away a file that another sandbox is about to mount. */
async function replace(file: string, contents: string): Promise<void> {
  await fs.mkdir(path.dirname(file), { recursive: true });
  await fs.writeFile(file, contents, { flag: "wx" }).catch(() => writeFileAtomic(file, contents));
  await fs.chmod(file, 0o644);
}
