// What the mirror answers to a path that it serves.
import fs from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import { KB } from "../base/units.js";
import type { Phase } from "../model/names.js";
import type { RegistryClient } from "../registry/client.js";
import type { MirrorPath } from "./mirror-path.js";
import type { MirrorRecord } from "./mirror-record.js";

export interface Content {
  body: Readable;
  bytes: number;
  etag?: string;
}

/** Undefined when the registry has no such thing. */
export type FindContent = (path: MirrorPath, request: IncomingMessage, phase: Phase) => Promise<Content | undefined>;

/** A download holds several of these on its way down the pipe, and hundreds may be under way. */
const CHUNK_BYTES = 48 * KB;

export function createContentFinder(registry: RegistryClient, record: MirrorRecord): FindContent {
  async function tarball(name: string, number: string): Promise<Content | undefined> {
    const version = await registry.mirroredVersion(name, number, "install");
    if (version?.version !== number) return undefined;
    const file = await registry.tarball(version);
    // The audit reads every tarball anyway. Reading it now refuses one that is past a limit before it is unpacked.
    await registry.packagesIn(version);
    const handle = await fs.open(file);
    const { size } = await handle.stat();
    record.addTarball(version, size);
    return { body: handle.createReadStream({ highWaterMark: CHUNK_BYTES }), bytes: size };
  }

  return async (path, { headers }, phase) => {
    if (path.kind === "keys") return inMemory(await registry.signingKeys());
    // Installers get the fields that they read. A test that asks for full metadata gets all of it.
    const wantsAll = phase === "test" && !registry.offline && !headers.accept?.includes("vnd.npm.install");
    const form = wantsAll ? "full" : "install";
    if (path.kind !== "packument" || wantsAll) record.addMetadata(path.name, await registry.checksumOf(path.name));
    if (path.kind === "packument") {
      const content = await registry.mirrored(path.name, form);
      if (!wantsAll) record.addMetadata(path.name, content?.etag ?? null);
      return content;
    }
    if (path.kind === "tarball") return tarball(path.name, path.version);
    const version = await registry.mirroredVersion(path.name, path.version, form);
    return inMemory(version && Buffer.from(JSON.stringify(version)));
  };
}

function inMemory(bytes: Buffer | undefined): Content | undefined {
  return bytes && { body: Readable.from(bytes), bytes: bytes.length };
}
