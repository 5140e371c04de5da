// Root file systems in the cache folder. Nothing else would notice damage inside a tar file, so each has a checksum.
import { createHash } from "node:crypto";
import { createReadStream, existsSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { ensureFolder } from "../base/atomic.js";
import { PkgtestError } from "../base/errors.js";
import { MB } from "../base/units.js";
import type { RootRecipe } from "./debian/recipe.js";
import { imageFolders } from "./folders.js";
import { tagOf } from "./names.js";
import type { ImagesOptions, Progress } from "./step.js";

/** The path of the root's tar file, which is made if it is missing or damaged. */
export async function cachedRoot(
  name: string,
  recipe: RootRecipe,
  options: ImagesOptions,
  progress: Progress,
): Promise<string> {
  const { environment, offline, signal } = options;
  const folder = path.join(imageFolders(environment).roots, tagOf(name));
  if (existsSync(folder) && !(await isIntact(folder))) await fs.rm(folder, { recursive: true, force: true });
  if (offline && !existsSync(folder)) {
    throw new PkgtestError("The image's root is not in the cache.", "Run `pkgtest sync` while online.");
  }
  await ensureFolder(folder, async (draft) => {
    const { writeRoot } = await import("./debian/root.js");
    await writeRoot(path.join(draft, "root.tar"), recipe, { environment, signal, progress });
    await fs.writeFile(path.join(draft, "sha256"), await checksumIn(draft));
  });
  return path.join(folder, "root.tar");
}

async function isIntact(folder: string): Promise<boolean> {
  try {
    return (await fs.readFile(path.join(folder, "sha256"), "utf8")) === (await checksumIn(folder));
  } catch {
    return false;
  }
}

async function checksumIn(folder: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path.join(folder, "root.tar"), { highWaterMark: MB })) hash.update(chunk);
  return hash.digest("hex");
}
