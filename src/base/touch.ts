import fs from "node:fs/promises";

/** Sets a file's time to now, if it can. That is how the cache records a last use, and a lock that its owner lives. */
export async function touch(file: string): Promise<void> {
  const now = new Date();
  await fs.utimes(file, now, now).catch(() => {});
}
