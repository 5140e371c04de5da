// A lease is an empty file that says that a run is live, and since when.

import { randomUUID } from "node:crypto";
import fs from "node:fs/promises";
import path from "node:path";
import { makeFolder } from "../base/atomic.js";
import { touch } from "../base/touch.js";
import { type Liveness, livenessOf, ownerName } from "../sandbox/engines/owner.js";

const HEARTBEAT_MS = 60_000;
/**
 * How long a lease outlasts its heartbeat. A process of another machine or container cannot be asked, and on Windows
 * and macOS one that seems alive may be a newer process with the same id.
 */
const SILENT_FOR_MS: Record<Liveness, number> = { alive: 24 * 60 * 60_000, unknown: 10 * 60_000, dead: -Infinity };

export interface Lease {
  release(): Promise<void>;
}

export async function takeLease(folder: string): Promise<Lease> {
  const file = path.join(folder, `${ownerName()}-${randomUUID()}.${Date.now()}`);
  await makeFolder(folder);
  await fs.writeFile(file, "");
  const heartbeat = setInterval(() => touch(file), HEARTBEAT_MS).unref();
  return {
    async release() {
      clearInterval(heartbeat);
      await fs.rm(file, { force: true }).catch(() => {});
    },
  };
}

/** When each live lease in the folder began. Those of dead runs are dropped. */
export async function liveLeasesIn(folder: string): Promise<number[]> {
  const beginnings: number[] = [];
  for (const name of await fs.readdir(folder).catch(() => [])) {
    const file = path.join(folder, name);
    const began = /^\w+-\d+-\d+-[\w-]{36}\.(\d+)$/.exec(name)?.[1];
    const stats = await fs.stat(file).catch(() => undefined);
    if (!began || !stats) continue;
    if (Date.now() - stats.mtimeMs < SILENT_FOR_MS[livenessOf(name)]) beginnings.push(Number(began));
    else await fs.rm(file, { force: true });
  }
  return beginnings;
}
