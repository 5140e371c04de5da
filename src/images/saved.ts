// Copies of images in the cache folder, for a CI machine whose engine starts empty.
import { createReadStream, createWriteStream, existsSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { ensureFolder } from "../base/atomic.js";
import type { Environment } from "../base/environment.js";
import { imageFolders } from "./folders.js";
import { tagOf } from "./names.js";
import type { ImagesOptions } from "./step.js";

export async function saveImage(name: string, { engine, environment, signal }: ImagesOptions): Promise<void> {
  const copies = engine.images.transfer?.copies;
  if (!copies) return;
  await ensureFolder(folderOf(name, environment), async (draft) => {
    await pipeline(await copies.save(name), createWriteStream(path.join(draft, "image.tar")), { signal });
  });
}

export function isSaved(name: string, environment: Environment): boolean {
  return existsSync(folderOf(name, environment));
}

/** A copy that does not load and start is dropped, and the image is made as if there had been none. */
export async function loadImage(name: string, { engine, environment, signal }: ImagesOptions): Promise<boolean> {
  const copies = engine.images.transfer?.copies;
  if (!copies) return false;
  try {
    await copies.load(createReadStream(path.join(folderOf(name, environment), "image.tar")));
    // With the containerd store, Docker names an image before it unpacks the layers, and keeps the name if that fails.
    if (await copies.runsNode(name)) return true;
  } catch {
    signal.throwIfAborted();
  }
  await engine.images.remove(name);
  await dropSaved(name, environment);
  return false;
}

export function dropSaved(name: string, environment: Environment): Promise<void> {
  return fs.rm(folderOf(name, environment), { recursive: true, force: true });
}

function folderOf(name: string, environment: Environment): string {
  return path.join(imageFolders(environment).saved, tagOf(name));
}
