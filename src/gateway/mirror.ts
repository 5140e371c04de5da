// The read-only registry that one sandbox installs from.
import type { ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { pipeline } from "node:stream/promises";
import { UnsetVariableError } from "../registry/npmrc/addresses.js";
import type { Guard } from "./guard.js";
import { createHttpServer, drain, headOf } from "./http-server.js";
import type { Content, FindContent } from "./mirror-content.js";
import { parseMirrorPath } from "./mirror-path.js";
import type { MirrorRecord } from "./mirror-record.js";

const THE_MIRROR = "the registry mirror";

export function createMirror(find: FindContent, guard: Guard, record: MirrorRecord): (stream: Duplex) => void {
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
      content = await record.waitFor(JSON.stringify(path), find(path, request, guard.phase()), response);
    } catch (error) {
      if (error instanceof UnsetVariableError) return refuse(response, 404, "Not found");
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

function refuse(response: ServerResponse, status: number, error: string): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify({ error }));
}
