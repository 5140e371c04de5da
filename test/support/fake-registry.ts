// Servers on loopback: a small npm registry whose answers a test can spoil, and the certificates for TLS ones.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import https from "node:https";
import net from "node:net";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import zlib from "node:zlib";
import { pack } from "tar-stream";
import { onTestFinished } from "vitest";
import { folderWith } from "./cli.js";

/** Listens on a free loopback port until the test ends. */
export async function listen(server) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return server.address().port;
}

/** An HTTP or HTTPS server that keeps its requests in `seen`. */
export async function serve(handle, tls) {
  const seen = [];
  const handler = (request, response) => {
    seen.push({ method: request.method, url: request.url, headers: request.headers });
    handle(request, response);
  };
  const server = tls ? https.createServer(tls, handler) : http.createServer(handler);
  const port = await listen(server);
  return { server, port, seen, url: `${tls ? "https" : "http"}://127.0.0.1:${port}/` };
}

export async function tarballOf(files) {
  const archive = pack();
  for (const [name, contents] of Object.entries(files)) {
    const text = typeof contents === "string" ? contents : JSON.stringify(contents);
    archive.entry({ name: `package/${name}`, mtime: new Date(0), mode: text.startsWith("#!") ? 0o755 : 0o644 }, text);
  }
  archive.finalize();
  return zlib.gzipSync(await buffer(archive));
}

/**
 * `publish` adds a version, and gives its metadata to change. While `intercept` returns a truthy value, it has answered
 * in the registry's place.
 */
export async function fakeRegistry({ prefix = "", tls = undefined, etags = false } = {}) {
  const packuments = new Map();
  const tarballs = new Map();
  const { url, ...server } = await serve((request, response) => {
    if (registry.intercept?.(request, response)) return;
    const wanted = decodeURIComponent(request.url).slice(1 + prefix.length);
    if (tarballs.has(wanted)) return response.end(tarballs.get(wanted));
    if (!packuments.has(wanted)) return response.writeHead(404).end("{}");
    const json = JSON.stringify(packuments.get(wanted));
    const etag = `"${createHash("sha1").update(json).digest("hex")}"`;
    if (etags && request.headers["if-none-match"] === etag) return response.writeHead(304).end();
    response.writeHead(200, { "content-encoding": "gzip", ...(etags && { etag }) }).end(zlib.gzipSync(json));
  }, tls);

  const registry = {
    ...server,
    url: url + prefix,
    intercept: undefined,
    async publish(fields, files = { "index.js": "exports.ok = true;\n" }) {
      const manifest = { version: "1.0.0", ...fields };
      const { name, version } = manifest;
      const bytes = await tarballOf({ "package.json": manifest, ...files });
      const file = `${name}/-/${name.split("/").at(-1)}-${version}.tgz`;
      const dist = {
        tarball: registry.url + file,
        integrity: `sha512-${createHash("sha512").update(bytes).digest("base64")}`,
        shasum: createHash("sha1").update(bytes).digest("hex"),
      };
      const { versions = {}, time = {} } = packuments.get(name) ?? {};
      versions[version] = { ...manifest, dist };
      time[version] = "2020-01-01T00:00:00.000Z";
      packuments.set(name, { name, readme: "A long text", "dist-tags": { latest: version }, versions, time });
      tarballs.set(file, bytes);
      return { metadata: versions[version], bytes };
    },
  };
  return registry;
}

/** A self-signed certificate for these names and for 127.0.0.1, which is also its own authority. */
export function certificateFor(...names) {
  const folder = folderWith();
  const [certFile, keyFile] = [path.join(folder, "cert.pem"), path.join(folder, "key.pem")];
  const alternatives = [...names.map((name) => `DNS:${name}`), "IP:127.0.0.1"].join(",");
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=pkgtest-test";
  const files = ["-keyout", keyFile, "-out", certFile];
  execFileSync("openssl", [...request.split(" "), "-addext", `subjectAltName=${alternatives}`, ...files], {
    stdio: "pipe",
  });
  return { certFile, keyFile, cert: fs.readFileSync(certFile, "utf8"), key: fs.readFileSync(keyFile, "utf8") };
}

/** An HTTP proxy that sends every request and tunnel to one loopback port, whatever host it names. */
export async function proxyTo(port) {
  const proxy = await serve((request, response) => {
    const { method, headers } = request;
    const onward = http.request({ host: "127.0.0.1", port, method, headers, path: new URL(request.url).pathname });
    onward.on("response", (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
    request.pipe(onward);
  });
  proxy.server.on("connect", ({ method, url, headers }, socket) => {
    proxy.seen.push({ method, url, headers });
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    socket.pipe(net.connect(port, "127.0.0.1").on("error", () => {})).pipe(socket);
  });
  return proxy;
}
