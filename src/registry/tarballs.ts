import { createHash } from "node:crypto";
import { createReadStream, existsSync } from "node:fs";
import path from "node:path";
import { PkgtestError } from "../base/errors.js";
import { INPUT_LIMITS, LimitError, limitInWords } from "../base/input-limits.js";
import { touch } from "../base/touch.js";
import { KB } from "../base/units.js";
import { type Append, entryFolder, writeCacheFile } from "./cache-folder.js";
import { type Integrity, integrityOf } from "./integrity.js";
import { DEFAULT_REGISTRY } from "./npmrc/npm-library.js";
import type { Registry } from "./registry.js";
import { Shared } from "./share.js";
import { offlineMiss, type Upstream } from "./upstream.js";

/** `locate` gives the URL that the registry's metadata names. No other is ever fetched. */
export function createTarballStore(
  { config, cacheFolder, offline, download }: Upstream,
  locate: (name: string, version: string) => Promise<string | undefined>,
): Registry["tarball"] {
  const checked = new Shared<void>();

  async function ensure(name: string, version: string, file: string, integrity?: Integrity): Promise<void> {
    // With no hash, nothing shows that a cached file is still the right one.
    if (integrity ? await matches(file, integrity) : offline && existsSync(file)) return touch(path.dirname(file));
    if (offline) throw offlineMiss(`The tarball of ${name}@${version}`);
    const registry = config.registryFor(name);
    const location = await locate(name, version);
    const gone = new PkgtestError(
      `The registry ${registry.host} has no tarball for ${name}@${version}.`,
      "It may have just been unpublished, or a mirror may lag. Run again in a few minutes.",
    );
    if (!location || !URL.canParse(location, registry.href)) throw gone;
    const named = new URL(location, registry);
    // As in npm: a mirror that hands on the public registry's metadata unchanged still serves the tarballs itself.
    const url = named.host === DEFAULT_REGISTRY.host ? new URL(`.${named.pathname}`, registry) : named;
    // A registry behind a TLS terminator often names itself with http.
    if (registry.protocol === "https:" && url.protocol === "http:" && url.host === registry.host)
      url.protocol = "https:";
    await download({ url, registry, headers: { accept: "*/*" } }, async ({ status, body }) => {
      if (status !== 200) throw gone;
      await writeCacheFile(file, (append) => copyChecked(body, append, `${name}@${version}`, integrity));
    });
  }

  return async ({ name, version, dist }) => {
    const integrity = integrityOf(dist);
    // Only a strong hash may stand for the contents across registries.
    const source = integrity && integrity.algorithm !== "sha1" ? "" : config.sourceOf(config.registryFor(name));
    const label = `${name}@${version}`;
    const folder = entryFolder(cacheFolder, "tarball", label, JSON.stringify([label, integrity, source]));
    const file = path.join(folder, "package.tgz");
    const get = (): Promise<void> => checked.once(file, () => ensure(name, version, file, integrity));
    const first = get();
    await first;
    if (!existsSync(file)) {
      checked.forget(file, first);
      await get();
    }
    return file;
  };
}

async function matches(file: string, { algorithm, digests }: Integrity): Promise<boolean> {
  const hash = createHash(algorithm);
  try {
    for await (const chunk of createReadStream(file, { highWaterMark: 256 * KB })) hash.update(chunk);
  } catch {
    return false;
  }
  return digests.includes(hash.digest("hex"));
}

async function copyChecked(
  body: AsyncIterable<Buffer>,
  append: Append,
  label: string,
  integrity?: Integrity,
): Promise<void> {
  const hash = createHash(integrity?.algorithm ?? "sha1");
  let start = Buffer.alloc(0);
  let bytes = 0;
  for await (const chunk of body) {
    if (start.length < 2) start = Buffer.concat([start, chunk.subarray(0, 2)]);
    bytes += chunk.length;
    if (bytes > INPUT_LIMITS.unpackedBytes) {
      throw new LimitError(
        `The tarball of ${label} is over the limit of ${limitInWords(INPUT_LIMITS.unpackedBytes)}.`,
        "Choose a version of that package that is smaller.",
      );
    }
    hash.update(chunk);
    await append(chunk);
  }
  if (integrity && !integrity.digests.includes(hash.digest("hex"))) {
    throw new Error(`the tarball does not have the ${integrity.algorithm} hash that the registry lists for it`);
  }
  if (!integrity && (start[0] !== 0x1f || start[1] !== 0x8b)) throw new Error("its answer is not a tarball");
}
