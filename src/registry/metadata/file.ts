// A cached answer is one file, replaced in one step: the bytes to serve, an index into them as JSON, and a trailer with
// the length of the first part and a checksum of both. Its modification time is when the registry last confirmed it.
import { createHash } from "node:crypto";
import fs, { type FileHandle } from "node:fs/promises";
import { type Append, writeCacheFile } from "../cache-folder.js";

/** The last member is the registry's URL for the tarball, where that is not the conventional one. */
export type VersionRow = [
  version: string,
  offset: number,
  length: number,
  node: string,
  deprecated: 0 | 1,
  url?: string,
];

export interface MetadataIndex {
  /** The registry answered 404. */
  missing?: boolean;
  etag?: string;
  lastModified?: string;
  loginMark: string;
  tags: Record<string, string>;
  versions: VersionRow[];
}

export interface MetadataFile {
  handle: FileHandle;
  bodyBytes: number;
  checksum: string;
  confirmedMs: number;
  read(offset: number, length: number): Promise<Buffer>;
  index(): Promise<MetadataIndex>;
  isIntact(): Promise<boolean>;
}

const LENGTH_DIGITS = 12;
const TRAILER_BYTES = LENGTH_DIGITS + 40;
const CHUNK_BYTES = 1024 * 1024;

export function writeMetadataFile(file: string, fill: (append: Append) => Promise<MetadataIndex>): Promise<void> {
  return writeCacheFile(file, async (append) => {
    // The checksum finds damage, not forgery: only the user can write here.
    const hash = createHash("sha1");
    let bodyBytes = 0;
    const index = await fill((bytes) => {
      hash.update(bytes);
      bodyBytes += bytes.length;
      return append(bytes);
    });
    const tail = JSON.stringify(index) + String(bodyBytes).padStart(LENGTH_DIGITS, "0");
    await append(Buffer.from(tail + hash.update(tail).digest("hex")));
  });
}

/** Undefined when there is no such file. The caller closes the handle. */
export async function openMetadataFile(file: string): Promise<MetadataFile | undefined> {
  const handle = await fs.open(file).catch(() => undefined);
  if (!handle) return undefined;
  const read = async (offset: number, length: number): Promise<Buffer> => {
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(length), 0, length, offset);
    return buffer.subarray(0, bytesRead);
  };
  const stats = await handle.stat();
  const end = stats.size - TRAILER_BYTES;
  if (end < 0 || !stats.isFile()) return handle.close().then(() => undefined);
  const trailer = (await read(end, TRAILER_BYTES)).toString("latin1");
  const bodyBytes = Number(trailer.slice(0, LENGTH_DIGITS));
  const checksum = trailer.slice(LENGTH_DIGITS);
  return {
    handle,
    bodyBytes,
    checksum,
    confirmedMs: stats.mtimeMs,
    read,
    index: async () => JSON.parse((await read(bodyBytes, end - bodyBytes)).toString()),
    async isIntact() {
      const hash = createHash("sha1");
      const summed = end + LENGTH_DIGITS;
      for (let at = 0; at < summed; at += CHUNK_BYTES) hash.update(await read(at, Math.min(CHUNK_BYTES, summed - at)));
      return hash.digest("hex") === checksum;
    },
  };
}

export async function withMetadataFile<Result>(
  file: MetadataFile | undefined,
  use: (file: MetadataFile) => Promise<Result>,
): Promise<Result | undefined> {
  try {
    return file && (await use(file));
  } finally {
    await file?.handle.close();
  }
}
