// What earlier runs have learnt, kept in the cache folder under a hash of all that it depends on.
import fs from "node:fs/promises";
import path from "node:path";
import { writeFileAtomic } from "../base/atomic.js";
import { memoize } from "../base/memoize.js";
import { ownFile } from "../base/own-files.js";
import { recordIn } from "../base/records.js";
import { sha256 } from "../base/sha256.js";
import { touch } from "../base/touch.js";

const FORMAT = 1;

export interface Entry<Value> {
  /** Undefined where there is none, or it is damaged. */
  read(): Promise<Value | undefined>;
  write(value: Value): Promise<void>;
}

/** Another build of pkgtest may observe other things. The build writes a hash of all that it made. */
const thisBuild = memoize(String, () => fs.readFile(ownFile("dist/build-id"), "utf8"));

/** `inputs` are all that the value depends on. Only the host writes here, and no sandbox has the folder. */
export async function keptValue<Value>(
  { cacheFolder }: { cacheFolder: string },
  kind: "last-releases" | "results",
  inputs: unknown[],
): Promise<Entry<Value>> {
  const file = path.join(cacheFolder, kind, `${sha256(JSON.stringify([await thisBuild(), inputs]), 32)}.json`);
  return {
    async read() {
      const { version, checksum, value } = recordIn(await fs.readFile(file, "utf8").catch(() => "")) ?? {};
      if (version !== FORMAT || checksum !== sha256(JSON.stringify(value ?? null))) return undefined;
      await touch(file);
      return value as Value;
    },
    // A cache that cannot be written costs only time.
    write: (value) =>
      writeFileAtomic(file, JSON.stringify({ version: FORMAT, checksum: sha256(JSON.stringify(value)), value })).catch(
        () => {},
      ),
  };
}
