// What each name of ours stands for in one cluster: an image that it can pull, and the files that its pods are sent.
import fs from "node:fs/promises";
import path from "node:path";
import { writeFileAtomic } from "../../../base/atomic.js";
import { recordIn } from "../../../base/records.js";
import { sha256 } from "../../../base/sha256.js";
import { IMAGE_REPOSITORY, type StoredImage } from "../engine.js";

const FORMAT = 1;

export interface ImageRecord {
  reference: string;
  /** A tar of the guest and its scripts. Absent from an image that only others are built on. */
  files?: Buffer;
}

export class ImageRecords {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** One that is damaged, or of another format, counts as missing. */
  async read(name: string): Promise<ImageRecord | undefined> {
    const { version, checksum, reference, files } =
      recordIn(await fs.readFile(this.#fileOf(name), "utf8").catch(() => "")) ?? {};
    if (version !== FORMAT || checksum !== sha256(`${reference} ${files}`)) return undefined;
    return {
      reference: String(reference),
      files: typeof files === "string" ? Buffer.from(files, "base64") : undefined,
    };
  }

  write(name: string, { reference, files: tar }: ImageRecord): Promise<void> {
    const files = tar?.toString("base64");
    const checksum = sha256(`${reference} ${files}`);
    return writeFileAtomic(this.#fileOf(name), JSON.stringify({ version: FORMAT, checksum, reference, files }));
  }

  remove(name: string): Promise<void> {
    return fs.rm(this.#fileOf(name), { force: true });
  }

  /** With the room that each takes on this machine. */
  async list(): Promise<StoredImage[]> {
    const files = (await fs.readdir(this.#folder).catch(() => [])).filter((file) => file.endsWith(".json"));
    const found = await Promise.all(
      files.map(async (file) => {
        const stat = await fs.stat(path.join(this.#folder, file)).catch(() => undefined);
        const name = `${IMAGE_REPOSITORY}:${decodeURIComponent(file.slice(0, -".json".length))}`;
        return stat ? [{ name, createdMs: stat.mtimeMs, size: stat.size, ownSize: stat.size }] : [];
      }),
    );
    return found.flat();
  }

  #fileOf(name: string): string {
    return path.join(this.#folder, `${encodeURIComponent(name.replace(`${IMAGE_REPOSITORY}:`, ""))}.json`);
  }
}
