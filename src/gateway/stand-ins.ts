// Yarn 1 downloads the optional binary for every platform, reads each one's package.json, and keeps the one that fits.
// For those that cannot fit it is given a tarball with only that file, from which it comes to the same conclusion.
import { createHash } from "node:crypto";
import { stringsOf } from "../base/records.js";
import type { Architecture } from "../model/names.js";
import { rulesOut } from "../model/platform-list.js";
import type { Packument, PublishedVersion } from "../registry/registry.js";

export const STAND_IN_QUERY = "?stand-in";

const BLOCK = 512;

/** The same metadata, in which each version for another platform names its stand-in and that one's hashes. */
export function withStandIns(json: Buffer, architecture: Architecture): Buffer {
  if (!json.includes('"os":[') && !json.includes('"cpu":[')) return json;
  const packument: Packument = JSON.parse(json.toString());
  for (const [number, version] of Object.entries(packument.versions)) {
    const isForeign = rulesOut(version.os, "linux") || rulesOut(version.cpu, architecture);
    const isLeaf =
      Object.keys({ ...stringsOf(version.dependencies), ...stringsOf(version.optionalDependencies) }).length === 0;
    if (!isForeign || !isLeaf) continue;
    const tarball = standInFor({ ...version, name: packument.name, version: number });
    version.dist = {
      tarball: version.dist.tarball + STAND_IN_QUERY,
      integrity: `sha512-${createHash("sha512").update(tarball).digest("base64")}`,
      shasum: createHash("sha1").update(tarball).digest("hex"),
    };
  }
  return Buffer.from(JSON.stringify(packument));
}

/** A ustar archive, made by hand because thousands are hashed for each one that is fetched. */
export function standInFor({ name, version, os, cpu }: PublishedVersion): Buffer {
  const manifest = Buffer.from(JSON.stringify({ name, version, os, cpu }));
  const archive = Buffer.alloc((Math.ceil(manifest.length / BLOCK) + 3) * BLOCK);
  archive.write("package/package.json", 0);
  archive.write("0000644", 100);
  archive.write(manifest.length.toString(8).padStart(11, "0"), 124);
  archive.write("        0", 148); // the checksum's place, and "a regular file"
  archive.write("ustar\u000000", 257);
  const checksum = archive.subarray(0, BLOCK).reduce((sum, byte) => sum + byte, 0);
  archive.write(`${checksum.toString(8).padStart(6, "0")}\0`, 148);
  manifest.copy(archive, BLOCK);
  return archive;
}
