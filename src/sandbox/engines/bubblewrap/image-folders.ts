// An image is a folder in the cache. It shares its parent's files through hard links, so no file is changed in place.
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import type { Readable } from "node:stream";
import type { Environment } from "../../../base/environment.js";
import { IMAGE_PATH, IMAGE_REPOSITORY, type StoredImage } from "../engine.js";
import { diskUsage, removeFolder } from "../folders.js";
import { livenessOf, ownerName } from "../owner.js";

const DRAFT = "draft-";
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

export class ImageFolders {
  readonly #folder: string;

  constructor({ cacheFolder }: Environment) {
    this.#folder = path.join(cacheFolder, "engines", "bubblewrap");
  }

  rootOf(name: string): string {
    return path.join(this.#folderOf(name), "root");
  }

  /** An image that is plainly damaged counts as missing, and is made again. */
  async idOf(name: string): Promise<string | undefined> {
    const id = await fs.readFile(path.join(this.#folderOf(name), "id"), "utf8").catch(() => "");
    return /^[0-9a-f-]{36}$/.test(id) && existsSync(path.join(this.rootOf(name), "usr")) ? id : undefined;
  }

  /** A new root to work on. One that untrusted commands will write to must be a real copy. */
  async draft(parent: string | undefined, files: "linked" | "copied"): Promise<string> {
    const root = path.join(this.#draftFolder(), "root");
    // Closed to other users, since set-up commands can leave anything in it.
    await fs.mkdir(this.#folder, { recursive: true });
    await fs.mkdir(path.dirname(root), { mode: 0o700 });
    if (parent === undefined) await fs.mkdir(root).then(() => fs.chmod(root, 0o755));
    else await runTool("cp", ["-a", files === "linked" ? "--link" : "--reflink=auto", this.rootOf(parent), root]);
    return root;
  }

  async keep(root: string, name: string): Promise<void> {
    await fs.writeFile(path.join(root, "..", "id"), randomUUID());
    const folder = this.#folderOf(name);
    // A run may still use the image that this replaces, so that is left for a sweep.
    await fs.rename(folder, this.#draftFolder()).catch(() => {});
    await fs.rename(path.dirname(root), folder).catch((error: unknown) => {
      if (!existsSync(folder)) throw error;
    });
  }

  discard(root: string): Promise<void> {
    return removeFolder(path.dirname(root));
  }

  async remove(name: string): Promise<boolean> {
    const doomed = this.#draftFolder();
    await fs.rename(this.#folderOf(name), doomed).catch(() => {});
    await removeFolder(doomed);
    return !existsSync(this.#folderOf(name));
  }

  async list(): Promise<StoredImage[]> {
    const tags = (await this.#entries()).filter((entry) => !entry.startsWith(DRAFT));
    const dated = await Promise.all(tags.map(async (tag) => ({ tag, createdMs: await this.#changedMs(tag) })));
    const counted = new Set<number>();
    // A file counts for the oldest image that has it.
    return dated
      .sort((a, b) => a.createdMs - b.createdMs)
      .map(({ tag, createdMs }) => {
        const { total, uncounted } = diskUsage(path.join(this.#folder, tag), counted);
        return { name: `${IMAGE_REPOSITORY}:${tag}`, createdMs, size: total, ownSize: uncounted };
      });
  }

  async sweep(): Promise<void> {
    for (const draft of (await this.#entries()).filter((entry) => entry.startsWith(DRAFT))) {
      const liveness = livenessOf(draft.slice(DRAFT.length));
      const isOld = Date.now() - (await this.#changedMs(draft)) > ABANDONED_AFTER_MS;
      if (liveness === "dead" || (liveness === "unknown" && isOld)) await removeFolder(path.join(this.#folder, draft));
    }
  }

  #entries(): Promise<string[]> {
    return fs.readdir(this.#folder).catch(() => []);
  }

  async #changedMs(entry: string): Promise<number> {
    return (await fs.stat(path.join(this.#folder, entry)).catch(() => undefined))?.mtimeMs ?? Date.now();
  }

  #folderOf(name: string): string {
    return path.join(this.#folder, encodeURIComponent(name.replace(`${IMAGE_REPOSITORY}:`, "")));
  }

  #draftFolder(): string {
    return path.join(this.#folder, `${DRAFT}${ownerName()}-${randomUUID()}`);
  }
}

/** One of the host's own tools, which every Debian has. */
export async function runTool(tool: string, args: string[], input?: Readable): Promise<void> {
  const { execa } = await import("execa");
  await execa(tool, args, { input, env: { PATH: IMAGE_PATH }, extendEnv: false });
}
