// The read-only registry that one sandbox installs from.
import fs from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { type Duplex, Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { MetadataForm, RegistryClient } from "../registry/client.js";
import type { Guard } from "./guard.js";
import { createHttpServer, drain, headOf } from "./http-server.js";
import { type MirrorPath, parseMirrorPath } from "./mirror-path.js";
import type { MirrorRecord } from "./mirror-record.js";

interface Content {
  body: Readable;
  bytes: number;
  etag?: string;
}

const THE_MIRROR = "the registry mirror";

export function createMirror(registry: RegistryClient, guard: Guard, record: MirrorRecord): (stream: Duplex) => void {
  async function find(path: MirrorPath, form: MetadataForm): Promise<Content | undefined> {
    if (path.kind === "keys") return inMemory(await registry.signingKeys());
    if (path.kind === "packument") return registry.mirrored(path.name, form);
    const version = await registry.mirroredVersion(path.name, path.version, path.kind === "version" ? form : "install");
    if (!version || path.kind === "version") return inMemory(version && Buffer.from(JSON.stringify(version)));
    if (version.version !== path.version) return undefined;
    const handle = await fs.open(await registry.tarball(version));
    const { size } = await handle.stat();
    record.addTarball(version, size);
    return { body: handle.createReadStream({ highWaterMark: 256 * 1024 }), bytes: size };
  }

  /** Installers get the fields that they read. A test that asks for full metadata gets all of it. */
  function formFor({ headers }: IncomingMessage): MetadataForm {
    const wantsAll = guard.phase() === "test" && !registry.offline && !headers.accept?.includes("vnd.npm.install");
    return wantsAll ? "full" : "install";
  }

  const server = createHttpServer(async (request, response) => {
    const watch = guard.watch(THE_MIRROR);
    const isRead = request.method === "GET" || request.method === "HEAD";
    const path = isRead ? parseMirrorPath(request.url ?? "") : undefined;
    if (!path) {
      watch(headOf(request));
      await drain(request, watch);
      if (!isRead) response.setHeader("allow", "GET, HEAD");
      return refuse(response, isRead ? 404 : 405, "pkgtest's mirror only reads package metadata and tarballs");
    }
    // Headers go no further than here, and a healthy manager may fill them from the environment.
    if (watch(request.url ?? "")) return refuse(response, 404, "Not found");
    const limit = path.kind === "keys" ? undefined : record.addName(path.name);
    if (limit) {
      guard.hit(limit);
      return refuse(response, 403, `this sandbox has fetched more than sandbox.limits.${limit} allows`);
    }

    let content: Content | undefined;
    try {
      content = await record.waitFor(find(path, formFor(request)), response);
    } catch {
      // Every manager retries a 5xx, some for minutes. The host has already retried.
      return refuse(response, 403, "pkgtest could not get this from the registry");
    }
    if (!content) return refuse(response, 404, "Not found");
    const { body, bytes, etag } = content;
    const isUnchanged = etag !== undefined && request.headers["if-none-match"] === etag;
    const type = path.kind === "tarball" ? "application/octet-stream" : "application/json";
    response.writeHead(isUnchanged ? 304 : 200, {
      "content-type": type,
      "content-length": bytes,
      ...(etag && { etag }),
    });
    try {
      if (isUnchanged || request.method === "HEAD") response.end();
      else await pipeline(body, response);
    } finally {
      body.destroy();
    }
  });
  return (stream) => void server.emit("connection", stream);
}

function inMemory(bytes: Buffer | undefined): Content | undefined {
  return bytes && { body: Readable.from([bytes]), bytes: bytes.length };
}

function refuse(response: ServerResponse, status: number, error: string): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify({ error }));
}
