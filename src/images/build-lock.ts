import fs from "node:fs/promises";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "../base/errors.js";
import { touch } from "../base/touch.js";
import { livenessOf, ownerName } from "../sandbox/engines/owner.js";

const HEARTBEAT_MS = 5000;
const SILENT_FOR_MS = 30_000;

/**
 * Makes a second run wait for a build instead of repeating it. Builds are atomic without it, so a lock that is taken
 * over by mistake costs only time.
 */
export async function withBuildLock<Result>(
  file: string,
  signal: AbortSignal,
  onWait: () => void,
  work: () => Promise<Result>,
): Promise<Result> {
  await fs.mkdir(path.dirname(file), { recursive: true });
  for (let tries = 0; !(await take(file)); tries++) {
    if (tries === 0) onWait();
    await sleep(200, undefined, { signal });
  }
  const heartbeat = setInterval(() => touch(file), HEARTBEAT_MS);
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    await fs.rm(file, { force: true });
  }
}

async function take(file: string): Promise<boolean> {
  try {
    await fs.writeFile(file, ownerName(), { flag: "wx" });
    return true;
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
  }
  const [owner, stats] = await Promise.all([fs.readFile(file, "utf8"), fs.stat(file)]).catch(() => []);
  if (stats && (livenessOf(owner ?? "") === "dead" || Date.now() - stats.mtimeMs > SILENT_FOR_MS)) {
    await fs.rm(file, { force: true });
  }
  return false;
}
