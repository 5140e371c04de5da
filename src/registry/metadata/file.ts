// A cached answer is one file, replaced in one step: the bytes to serve, an index into them, the registry's stamp, and a
// trailer with the lengths of the first two and a checksum. Its modification time is when the registry last confirmed it.
//
// Reads are synchronous. They come from the page cache, and a trip through the thread pool costs more than they do.
import fs from "node:fs";
import type { Readable } from "node:stream";
import { crc32 } from "node:zlib";
import { KB } from "../../base/units.js";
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
  tags: Record<string, string>;
  versions: VersionRow[];
}

export interface Stamp {
  /** The registry answered 404. */
  missing?: boolean;
  etag?: string;
  lastModified?: string;
  loginMark: string;
}

export interface MetadataFile {
  bodyBytes: number;
  checksum: string;
  confirmedMs: number;
  isIntact(): boolean;
  read(offset: number, length: number): Buffer;
  index(): MetadataIndex;
  stamp(): Stamp;
  /** The bytes to serve. The stream closes the file. */
  stream(): Readable;
  close(): void;
}

const DIGITS = 12;
const TRAILER_BYTES = 3 * DIGITS;
const CHUNK_BYTES = 128 * KB;

export function writeMetadataFile(
  file: string,
  stamp: Stamp,
  fill: (append: Append) => Promise<MetadataIndex | undefined>,
): Promise<void> {
  return writeCacheFile(file, async (append) => {
    let checksum = 0;
    let bodyBytes = 0;
    const index = await fill((bytes) => {
      checksum = crc32(bytes, checksum);
      bodyBytes += bytes.length;
      return append(bytes);
    });
    const indexText = JSON.stringify(index ?? {});
    const tail = indexText + JSON.stringify(stamp) + padded(bodyBytes) + padded(Buffer.byteLength(indexText));
    await append(Buffer.from(tail + padded(crc32(tail, checksum))));
  });
}

/** Undefined when there is no such file. */
export function openMetadataFile(file: string): MetadataFile | undefined {
  let fd: number;
  try {
    fd = fs.openSync(file, "r");
  } catch {
    return undefined;
  }
  const stats = fs.fstatSync(fd);
  const end = stats.size - TRAILER_BYTES;
  if (end < 0 || !stats.isFile()) return void fs.closeSync(fd);
  const read = (offset: number, length: number, into = Buffer.allocUnsafe(length)): Buffer =>
    into.subarray(0, fs.readSync(fd, into, 0, length, offset));
  const field = (place: number): number => Number(read(end + place * DIGITS, DIGITS).toString());
  const [bodyBytes, indexBytes, checksum] = [field(0), field(1), field(2)];
  return {
    bodyBytes,
    checksum: `${stats.size}-${checksum}`,
    confirmedMs: stats.mtimeMs,
    isIntact() {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const summed = stats.size - DIGITS;
      let sum = 0;
      for (let at = 0; at < summed; at += CHUNK_BYTES)
        sum = crc32(read(at, Math.min(CHUNK_BYTES, summed - at), chunk), sum);
      return sum === checksum;
    },
    read,
    index: () => JSON.parse(read(bodyBytes, indexBytes).toString()),
    stamp: () => JSON.parse(read(bodyBytes + indexBytes, end - bodyBytes - indexBytes).toString()),
    stream: () => fs.createReadStream(file, { fd, start: 0, end: bodyBytes - 1, highWaterMark: CHUNK_BYTES }),
    close: () => fs.closeSync(fd),
  };
}

export function withMetadataFile<Result>(
  file: MetadataFile | undefined,
  use: (file: MetadataFile) => Result,
): Result | undefined {
  try {
    return file && use(file);
  } finally {
    file?.close();
  }
}

function padded(value: number): string {
  return String(value).padStart(DIGITS, "0");
}
