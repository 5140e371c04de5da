// Everything that is pkgtest's to evict. What it does not recognise by place and by name is someone else's.
import fs from "node:fs/promises";
import path from "node:path";
import { draftOf } from "../base/atomic.js";
import type { Environment } from "../base/environment.js";
import { codeOf } from "../base/errors.js";
import { imageFolders } from "../images/folders.js";
import { tagOf } from "../images/names.js";
import { lastUseOf } from "../images/records.js";
import { listRegistryEntries, removeRegistryEntry } from "../registry/cache-entries.js";
import { ImageFolders } from "../sandbox/engines/bubblewrap/image-folders.js";
import type { Engine, ImageStore } from "../sandbox/engines/engine.js";
import { diskUsage, removeFolder } from "../sandbox/engines/folders.js";
import type { CacheItem } from "./item.js";

/** Our entries are named for a package's version, or with a hash of what they hold. */
const OURS = /.@\d+\.\d+\.\d+|[0-9a-f]{12}|\.[0-9a-f]{8}\.[cm]?js$/;
const NO_LONGER_USED = ["last-releases", "warm", "bytecode"];
const DRAFT = /\.draft-[\w-]{36}$/;

export async function inventory(environment: Environment, engine: Engine | undefined): Promise<CacheItem[]> {
  const { roots, saved } = imageFolders(environment);
  const bubblewrap = new ImageFolders(environment);
  await bubblewrap.sweep();
  const lists = await Promise.all([
    engine && engine.name !== "bubblewrap" ? imagesIn(engine.images, engine.name, environment) : [],
    imagesIn(bubblewrap, "bubblewrap", environment),
    entriesIn(roots, { group: "images", kind: "root file systems" }, (name) => lastUseOf(environment, name)),
    entriesIn(saved, { group: "images", kind: "saved images" }, (name) => lastUseOf(environment, name)),
    entriesIn(path.join(environment.cacheFolder, "tools"), { group: "downloads", kind: "unpacked tools" }),
    entriesIn(path.join(environment.cacheFolder, "results"), { group: "downloads", kind: "results to reuse" }),
    entriesIn(path.join(environment.cacheFolder, "builds"), { group: "downloads", kind: "builds to reuse" }),
    entriesIn(path.join(environment.cacheFolder, "compiled-configs"), { group: "downloads", kind: "compiled configs" }),
    ...NO_LONGER_USED.map((name) =>
      entriesIn(path.join(environment.cacheFolder, name), { group: "downloads", kind: "left by older releases" }),
    ),
    registryEntries(environment),
  ]);
  return lists.flat();
}

async function imagesIn(
  store: Pick<ImageStore, "list" | "remove">,
  engine: string,
  environment: Environment,
): Promise<CacheItem[]> {
  const items: CacheItem[] = [];
  for (const { name, ownSize, createdMs } of await store.list()) {
    const recheck = (): Promise<number | undefined> => lastUseOf(environment, name);
    // A daemon may be shared, and an image that this cache never used is another's.
    const lastUsedMs = (await recheck()) ?? (engine === "bubblewrap" ? createdMs : undefined);
    if (lastUsedMs === undefined) continue;
    const measures = { bytes: ownSize, lastUsedMs, createdMs };
    items.push({
      group: "images",
      kind: `${engine} images`,
      name: tagOf(name),
      ...measures,
      recheck,
      remove: () => store.remove(name),
    });
  }
  return items;
}

async function entriesIn(
  folder: string,
  row: Pick<CacheItem, "group" | "kind">,
  otherUse?: (name: string) => Promise<number | undefined>,
): Promise<CacheItem[]> {
  const names = (await fs.readdir(folder).catch(() => [])).filter((name) => OURS.test(name));
  return Promise.all(
    names.map(async (name) => {
      const entry = path.join(folder, name);
      const recheck = async (): Promise<number> =>
        Math.max((await modified(entry)) ?? 0, (await otherUse?.(name)) ?? 0);
      const measures = { bytes: diskUsage(entry).total, lastUsedMs: await recheck(), createdMs: 0 };
      return { ...row, name, ...measures, isDebris: DRAFT.test(name), recheck, remove: () => removeEntry(entry) };
    }),
  );
}

async function registryEntries({ cacheFolder }: Environment): Promise<CacheItem[]> {
  return (await listRegistryEntries(cacheFolder)).map((entry) => ({
    ...entry,
    group: "downloads",
    kind: entry.kind === "tarball" ? "package tarballs" : "package metadata",
    createdMs: 0,
    recheck: () => modified(entry.path),
    remove: () => removeRegistryEntry(entry).then(() => true, keepIfInUse),
  }));
}

/** Windows renames no folder in which a file is open. */
function keepIfInUse(error: unknown): false {
  if (codeOf(error) === "EPERM" || codeOf(error) === "EBUSY") return false;
  throw error;
}

/** Renamed first, so that no run finds half of it. */
async function removeEntry(entry: string): Promise<boolean> {
  const doomed = draftOf(entry.replace(DRAFT, ""));
  await fs.rename(entry, doomed).catch(() => {});
  await removeFolder(doomed);
  return (await modified(entry)) === undefined;
}

async function modified(file: string): Promise<number | undefined> {
  return (await fs.lstat(file).catch(() => undefined))?.mtimeMs;
}
