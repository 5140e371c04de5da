// The one place where a package's tarball is opened on the host, so that the limits hold wherever it came from.
import { createReadStream } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import zlib from "node:zlib";
import type { Extract } from "tar-stream";
import { INPUT_LIMITS, LimitError, limitInWords } from "../base/input-limits.js";
import { KB } from "../base/units.js";

/** How much of a file to read, and what to do with it. */
export interface FileReader {
  maxBytes: number;
  take(contents: Buffer): void;
}

const CHUNK_BYTES = 256 * KB;
/** Enough for the headers of one file with the longest path. */
const HEADER_BYTES = 3 * KB;
const PACK_LESS = 'If it is your package, leave out what it does not need with "files" in package.json.';

/** Offers each file to `readerFor`, by its path in the package. `label` names the tarball in errors. */
export function forEachFile(
  file: string,
  label: string,
  readerFor: (path: string, size: number) => FileReader | undefined,
): Promise<void> {
  return readTarball(file, label, (entries) => {
    entries.on("entry", ({ name, type, size = 0 }, contents, next) => {
      const inPackage = withoutTopFolder(name);
      const reader = type === "directory" || inPackage === "" ? undefined : readerFor(inPackage, size);
      const chunks: Buffer[] = [];
      let bytes = 0;
      contents.on("data", (data) => {
        const chunk = data as Buffer;
        if (reader && bytes < reader.maxBytes) chunks.push(chunk);
        bytes += chunk.length;
      });
      contents.on("end", () => {
        reader?.take(Buffer.concat(chunks, Math.min(bytes, reader.maxBytes)));
        next();
      });
    });
  });
}

/** Sends a tarball's entries to the listener that `listen` adds. A file that is too large is refused at its header. */
export async function readTarball(file: string, label: string, listen: (entries: Extract) => void): Promise<void> {
  const { files, pathLength, manifestBytes, unpackedBytes, paddingBytes } = INPUT_LIMITS;
  const refusal = (fault: string): LimitError => new LimitError(`The tarball ${label} ${fault}.`, PACK_LESS);
  const entries = (await import("tar-stream")).extract();
  let [count, declared] = [0, 0];
  entries.on("entry", ({ name, size = 0 }, contents) => {
    const refuse = (fault: string): void => entries.destroy(refusal(fault));
    contents.on("error", () => {});
    count += 1;
    declared += size;
    if (declared > unpackedBytes) refuse(`unpacks to more than the limit of ${limitInWords(unpackedBytes)}`);
    else if (count > files) refuse(`has more than the limit of ${files.toLocaleString("en")} files`);
    else if (name.length > pathLength) refuse(`has a path that is longer than the limit of ${pathLength} characters`);
    else if (size > manifestBytes && withoutTopFolder(name) === "package.json")
      refuse(`has a package.json of ${size} bytes, over the limit of ${limitInWords(manifestBytes)}`);
  });
  listen(entries);

  // Headers and padding belong to no file, so they are counted as they pass.
  async function* counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let bytes = 0;
    for await (const chunk of chunks) {
      bytes += chunk.length;
      if (bytes - declared > paddingBytes + count * HEADER_BYTES)
        throw refusal(`has more than the limit of ${limitInWords(paddingBytes)} of padding between or after its files`);
      yield chunk;
    }
  }
  const handle = await fs.open(file);
  const { buffer } = await handle.read(Buffer.alloc(2), 0, 2, 0).finally(() => handle.close());
  // By its path: under Yarn PnP's version of fs, a handle cannot be closed once its stream has.
  const stored = createReadStream(file, { highWaterMark: CHUNK_BYTES });
  if (buffer.readUInt16BE() !== 0x1f8b) await pipeline(stored, counted, entries);
  else await pipeline(stored, zlib.createGunzip({ chunkSize: CHUNK_BYTES }), counted, entries);
}

function withoutTopFolder(name: string): string {
  return path.posix.normalize(name).split("/").slice(1).join("/");
}
