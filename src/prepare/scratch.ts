import fs from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { makeFolder, removeWhenFree } from "../base/atomic.js";
import type { Environment } from "../base/environment.js";
import { messageOf, PkgtestError } from "../base/errors.js";

/** Longer than any run. A process id would not do, since runs in other containers may share the folder. */
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

/** A private folder for one run's tarballs and passed files. Those of runs that were killed are removed on the way. */
export async function createScratch({
  variables,
  cwd,
}: Environment): Promise<{ folder: string; remove(): Promise<void> }> {
  const parent = path.resolve(cwd, variables.PKG_TEST_TEMP_DIR || os.tmpdir());
  const prefix = `${variables.PKG_TEST_TEMP_DIR_PREFIX || "pkgtest-"}scratch-`;
  try {
    await makeFolder(parent);
    const folder = await fs.realpath(await fs.mkdtemp(path.join(parent, prefix)));
    const swept = sweep(parent, prefix).catch(() => {});
    // What stays in use is for a later run to sweep, and must not cost this one its result.
    return { folder, remove: () => swept.then(() => removeWhenFree(folder)).catch(() => {}) };
  } catch (error) {
    throw new PkgtestError(
      `Cannot make a temporary folder in ${parent}: ${messageOf(error)}`,
      "Set PKG_TEST_TEMP_DIR to a writable folder.",
    );
  }
}

async function sweep(parent: string, prefix: string): Promise<void> {
  for (const name of await fs.readdir(parent)) {
    if (!name.startsWith(prefix)) continue;
    const { mtimeMs } = await fs.lstat(path.join(parent, name));
    if (Date.now() - mtimeMs > ABANDONED_AFTER_MS)
      await fs.rm(path.join(parent, name), { recursive: true, force: true });
  }
}
