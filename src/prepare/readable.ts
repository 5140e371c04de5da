import type { PackedPackage } from "../model/package.js";
import type { ReadablePackage } from "../model/suite.js";
import { readTarballFiles } from "./tarball.js";

export function readable(packed: PackedPackage): ReadablePackage {
  return { ...packed, read: (wanted, maxBytesEach) => readTarballFiles(packed.path, wanted, maxBytesEach) };
}
