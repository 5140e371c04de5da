// Checks read a tarball many times, so its files are held in memory. They are never unpacked onto the host's disk.
import { MB } from "../base/units.js";
import type { PackedPackage, Tarball } from "../model/package.js";
import type { ReadablePackage } from "../model/suite.js";
import { readTarballFiles } from "./tarball.js";

/** Of all the tarballs of a run together. Those that were read longest ago make room. */
const MOST_HELD = 64 * MB;

interface Index {
  names: Set<string>;
  bytes: number;
  files: Promise<Map<string, Buffer>>;
}

const indexes = new Map<string, Index>();

export function readable(packed: PackedPackage): ReadablePackage {
  return {
    ...packed,
    async read(wanted, maxBytesEach) {
      const names = new Set([...packed.sizes].filter(([file, size]) => wanted(file, size)).map(([file]) => file));
      if (names.size === 0) return new Map();
      const index = indexOf(packed);
      if ([...names].some((file) => !index.names.has(file)))
        return readTarballFiles(packed.path, (file) => names.has(file), maxBytesEach);
      const held = await index.files;
      return new Map([...names].map((file) => [file, (held.get(file) ?? Buffer.alloc(0)).subarray(0, maxBytesEach)]));
    },
  };
}

/** It holds as many files as fit, the smallest first. Any other is read from the tarball each time. */
function indexOf({ integrity, path, sizes }: Tarball): Index {
  let index = indexes.get(integrity);
  indexes.delete(integrity);
  if (!index) {
    const names = new Set<string>();
    let bytes = 0;
    for (const [file, size] of [...sizes].sort(([, a], [, b]) => a - b)) {
      if (bytes + size > MOST_HELD) break;
      bytes += size;
      names.add(file);
    }
    index = { names, bytes, files: readTarballFiles(path, (file) => names.has(file), MOST_HELD) };
    index.files.catch(() => indexes.delete(integrity));
  }
  let held = [...indexes.values()].reduce((sum, { bytes }) => sum + bytes, index.bytes);
  for (const [key, { bytes }] of indexes) {
    if (held <= MOST_HELD) break;
    held -= bytes;
    indexes.delete(key);
  }
  indexes.set(integrity, index);
  return index;
}
