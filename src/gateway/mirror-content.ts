// What the mirror answers to a path that it serves.
import fs from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { KB, MB } from "../base/units.js";
import type { Architecture, Phase } from "../model/names.js";
import type { RegistryClient } from "../registry/client.js";
import type { MirrorPath } from "./mirror-path.js";
import type { MirrorRecord } from "./mirror-record.js";
import { STAND_IN_QUERY, standInFor, withStandIns } from "./stand-ins.js";

export interface Content {
  body: Readable;
  bytes: number;
  etag?: string;
}

/** Undefined when the registry has no such thing. */
export type FindContent = (path: MirrorPath, request: IncomingMessage, phase: Phase) => Promise<Content | undefined>;

const CHUNK_BYTES = 128 * KB;
/** A platform's package has small metadata. */
const LARGEST_REWRITTEN = 2 * MB;
const MOST_HELD = 16 * MB;

export function createContentFinder(
  registry: RegistryClient,
  record: MirrorRecord,
  standInsFor?: Architecture,
): FindContent {
  let heldBytes = 0;

  /** What is too large, or comes while too much is held, is served as it is. That is slower, and as correct. */
  async function forYarn(content: Content, architecture: Architecture): Promise<Content | undefined> {
    if (content.bytes > LARGEST_REWRITTEN || heldBytes > MOST_HELD) return content;
    heldBytes += content.bytes;
    const rewritten = inMemory(withStandIns(await buffer(content.body), architecture));
    rewritten?.body.on("close", () => {
      heldBytes -= content.bytes;
    });
    return rewritten;
  }

  async function tarball(name: string, number: string, target = ""): Promise<Content | undefined> {
    const version = await registry.mirroredVersion(name, number, "install");
    if (version?.version !== number) return undefined;
    if (target.endsWith(STAND_IN_QUERY)) return inMemory(standInFor(version));
    const file = await registry.tarball(version);
    // The audit reads every tarball anyway. Reading it now refuses one that is past a limit before it is unpacked.
    await registry.packagesIn(version);
    const handle = await fs.open(file);
    const { size } = await handle.stat();
    record.addTarball(version, size);
    return { body: handle.createReadStream({ highWaterMark: CHUNK_BYTES }), bytes: size };
  }

  return async (path, { url, headers }, phase) => {
    if (path.kind === "keys") return inMemory(await registry.signingKeys());
    // Installers get the fields that they read. A test that asks for full metadata gets all of it.
    const wantsAll = phase === "test" && !registry.offline && !headers.accept?.includes("vnd.npm.install");
    const form = wantsAll ? "full" : "install";
    if (path.kind !== "packument" || wantsAll) record.addMetadata(path.name, await registry.checksumOf(path.name));
    if (path.kind === "packument") {
      const content = await registry.mirrored(path.name, form);
      if (!wantsAll) record.addMetadata(path.name, content?.etag ?? null);
      const isYarnInstall = phase === "install" && headers["user-agent"]?.startsWith("yarn/1.");
      return content && standInsFor && isYarnInstall ? forYarn(content, standInsFor) : content;
    }
    if (path.kind === "tarball") return tarball(path.name, path.version, url);
    const version = await registry.mirroredVersion(path.name, path.version, form);
    return inMemory(version && Buffer.from(JSON.stringify(version)));
  };
}

function inMemory(bytes: Buffer | undefined): Content | undefined {
  return bytes && { body: Readable.from(chunksOf(bytes)), bytes: bytes.length };
}

/** In chunks, the stream stays open for as long as a slow client keeps the bytes in memory. */
function* chunksOf(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}
