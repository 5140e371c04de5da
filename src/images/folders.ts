import path from "node:path";
import type { Environment } from "../base/environment.js";

/** What images keep in the cache folder. */
export function imageFolders({ cacheFolder }: Environment): Record<"roots" | "saved" | "records" | "locks", string> {
  const inside = (name: string): string => path.join(cacheFolder, "images", name);
  return { roots: inside("roots"), saved: inside("saved"), records: inside("records"), locks: inside("locks") };
}
