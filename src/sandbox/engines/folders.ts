// Measuring and removing the large folders that images and caches are.
import fs from "node:fs";
import path from "node:path";

/** `uncounted` leaves out files whose other hard links are in `counted`, to which this adds. Links are not followed. */
export function diskUsage(target: string, counted: Set<number> = new Set()): { total: number; uncounted: number } {
  const usage = { total: 0, uncounted: 0 };
  const visit = (file: string): void => {
    try {
      const stats = fs.lstatSync(file);
      usage.total += stats.size;
      if (!counted.has(stats.ino)) usage.uncounted += stats.size;
      if (!stats.isDirectory() && stats.nlink > 1) counted.add(stats.ino);
      if (stats.isDirectory()) for (const entry of fs.readdirSync(file)) visit(path.join(file, entry));
    } catch {
      // Another run has removed it.
    }
  };
  visit(target);
  return usage;
}

/** Also when it holds folders that their owner may not write to. */
export async function removeFolder(folder: string): Promise<void> {
  const remove = (): Promise<void> => fs.promises.rm(folder, { recursive: true, force: true, maxRetries: 2 });
  await remove().catch(() => {
    unlock(folder);
    return remove();
  });
}

function unlock(folder: string): void {
  if (!fs.lstatSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
  fs.chmodSync(folder, 0o700);
  for (const entry of fs.readdirSync(folder)) unlock(path.join(folder, entry));
}
