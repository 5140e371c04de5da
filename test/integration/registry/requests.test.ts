// How the client talks to a registry, also to one that misbehaves.
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import zlib from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { PkgtestError } from "../../../src/base/errors.js";
import { DEFAULT_REGISTRY } from "../../../src/registry/npmrc/npm-library.js";
import { certificateFor, fakeRegistry, listen, proxyTo, serve } from "../../support/fake-registry.js";
import { fakeDialler, openClient } from "../../support/gateway.js";

const download = async (client, name) =>
  fs.readFileSync(await client.tarball(await client.mirroredVersion(name, "1.0.0", "install")));
const login = ({ url }, token) => `${url.replace(/^https?:/, "")}:_authToken=${token}`;

test("a token goes only to its own origin: not with a tarball elsewhere, nor after a redirect", async () => {
  const registry = await fakeRegistry();
  const [moved, elsewhere] = [
    await registry.publish({ name: "@a/moved" }),
    await registry.publish({ name: "@a/elsewhere" }),
  ];
  const files = await serve((request, response) =>
    response.end(request.url === "/signed?key=1" ? moved.bytes : elsewhere.bytes),
  );
  elsewhere.metadata.dist.tarball = `${files.url}download/1234`;
  registry.intercept = ({ url }, response) => {
    if (url.endsWith(".tgz")) return response.writeHead(302, { location: "/hop" }).end();
    return url === "/hop" && response.writeHead(307, { location: `${files.url}signed?key=1` }).end();
  };
  const { client } = await openClient({ user: `@a:registry=${registry.url}\n${login(registry, "the-token")}` });
  expect([await download(client, "@a/moved"), await download(client, "@a/elsewhere")]).toEqual([
    moved.bytes,
    elsewhere.bytes,
  ]);
  expect(registry.seen.map(({ headers }) => headers.authorization)).toEqual(Array(4).fill("Bearer the-token"));
  expect(files.seen.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
});

test("only a URL that the registry's metadata names is fetched", async () => {
  const registry = await fakeRegistry();
  const other = await serve((_, response) => response.end());
  const { metadata, bytes } = await registry.publish({ name: "a" });
  const { client } = await openClient({ user: `registry=${registry.url}` });
  const file = await client.tarball({ ...metadata, dist: { ...metadata.dist, tarball: other.url } });
  expect([fs.readFileSync(file), other.seen]).toEqual([bytes, []]);
  expect(await client.versions("../a")).toBeUndefined();
});

test("a public registry cannot point the host at a private address or a file", async () => {
  const registry = await fakeRegistry();
  (await registry.publish({ name: "a" })).metadata.dist.tarball = "http://inside.test/a.tgz";
  (await registry.publish({ name: "b" })).metadata.dist.tarball = "file:///b.tgz";
  const dialler = fakeDialler({ "public.test": ["11.0.0.1"], "inside.test": ["10.0.0.1"] }, { 80: registry.port });
  const { client } = await openClient({ user: "registry=http://public.test/", dialler });
  await expect(download(client, "a")).rejects.toThrow("private network");
  await expect(download(client, "b")).rejects.toThrow("file:");
  expect(new Set(dialler.dialled)).toEqual(new Set(["11.0.0.1:80"]));
});

test("TLS: the user's authority, a client certificate, and no way to turn the check off", async () => {
  const [server, mine] = [certificateFor(), certificateFor("me.test")];
  const registry = await fakeRegistry({ tls: { ...server, ca: mine.cert, requestCert: true } });
  const { bytes } = await registry.publish({ name: "a" });
  const own = `//127.0.0.1:${registry.port}/`;
  const base = `registry=${registry.url}\n${own}:certfile=${mine.certFile}\n${own}:keyfile=${mine.keyFile}\n`;
  for (const authority of [`cafile=${server.certFile}`, `ca[]=${JSON.stringify(server.cert)}`]) {
    expect(await download((await openClient({ user: base + authority })).client, "a")).toEqual(bytes);
  }
  const inline = `cert=${JSON.stringify(mine.cert)}\nkey=${JSON.stringify(mine.key)}\ncafile=${server.certFile}`;
  expect(await download((await openClient({ user: `registry=${registry.url}\n${inline}` })).client, "a")).toEqual(
    bytes,
  );
  const { client } = await openClient({ user: `${base}strict-ssl=false` });
  await expect(client.versions("a")).rejects.toMatchObject({ hint: expect.stringContaining("cafile") });
  const lost = await openClient({ user: `${base}cafile=none.pem` });
  await expect(lost.client.versions("a")).rejects.toThrow("self-signed");
  expect(lost.notices).toEqual([expect.stringMatching(/none\.pem, which does not exist/)]);
});

test("a proxy carries TLS in a tunnel, and plain HTTP as requests", async () => {
  const certificate = certificateFor("r.test");
  for (const [tls, url, seen] of [
    [certificate, "https://r.test/", "CONNECT r.test:443"],
    [undefined, "http://r.test/", "GET http://r.test/a"],
  ]) {
    const registry = await fakeRegistry({ tls });
    await registry.publish({ name: "a" });
    const proxy = await proxyTo(registry.port);
    const { client } = await openClient({
      user: `registry=${url}\nhttps-proxy=${proxy.url}\ncafile=${certificate.certFile}`,
    });
    expect((await client.versions("a")).latest).toBe("1.0.0");
    expect(proxy.seen.map(({ method, url }) => `${method} ${url}`)).toEqual([seen]);
  }
});

test("a SOCKS proxy is asked for the registry by name", async () => {
  const registry = await fakeRegistry();
  await registry.publish({ name: "a" });
  const asked = [];
  const socks = net.createServer(async (socket) => {
    await once(socket, "data");
    socket.write(Buffer.from([5, 0]));
    asked.push(`${(await once(socket, "data"))[0].subarray(5, -2)}`);
    socket.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
    socket.pipe(net.connect(registry.port, "127.0.0.1").on("error", () => {})).pipe(socket);
  });
  const { client } = await openClient({
    user: `registry=http://r.test/\nproxy=socks5://127.0.0.1:${await listen(socks)}`,
  });
  expect([(await client.versions("a")).latest, asked]).toEqual(["1.0.0", ["r.test"]]);
});

test("an answer that comes a byte at a time is given up", async () => {
  const { url } = await serve((_, response) => {
    const timer = setInterval(() => response.write(" "), 20);
    response.on("close", () => clearInterval(timer));
  });
  const { client } = await openClient({ user: `registry=${url}\nfetch-timeout=700\nfetch-retries=0` });
  await expect(client.versions("a")).rejects.toThrow(/trickle|sent nothing/);
});

describe.each([
  ["429", (response) => response.writeHead(429, { "retry-after": "0" }).end(), "429"],
  ["500", (response) => response.writeHead(500).end(), "500"],
  ["silence", () => true, "sent nothing"],
  ["a stall in the body", (response) => response.write("{") || true, "sent nothing"],
  [
    "a short body",
    (response) => response.writeHead(200, { "content-length": 999 }).write("{", () => response.destroy()) || true,
    "cut short",
  ],
  ["other bytes", (response) => response.end('{"error":"log in to the hotel network"}'), /hash|not a package/],
  ["a loop of redirects", (response) => response.writeHead(302, { location: response.req.url }).end(), "without end"],
])("%s", (_name, spoil, message) => {
  test.each(["/a", "/a/-/a-1.0.0.tgz"])(
    "on %s is retried twice, then reported, and spoils no cache",
    async (target) => {
      const registry = await fakeRegistry();
      const { bytes } = await registry.publish({ name: "a" });
      const user = `registry=${registry.url}\n${message === "sent nothing" ? "fetch-timeout=400" : ""}`;
      registry.intercept = (request, response) => request.url === target && spoil(response);
      const { client, cache } = await openClient({ user });
      for (let asked = 0; asked < 2; asked += 1) {
        const error = await download(client, "a").catch((thrown) => thrown);
        expect(error).toBeInstanceOf(PkgtestError);
        expect(error.message).toMatch(message);
      }
      expect(registry.seen.filter(({ url }) => url === target)).toHaveLength(message === "without end" ? 33 : 3);
      expect(fs.readdirSync(cache, { recursive: true }).filter((file) => /draft|\.tgz$/.test(file))).toEqual([]);

      let faults = 1;
      registry.intercept = (request, response) => request.url === target && faults-- > 0 && spoil(response);
      expect(await download((await openClient({ user, cache })).client, "a")).toEqual(bytes);
    },
  );
});

test("refused credentials are reported at once, without the token", async () => {
  const registry = await fakeRegistry();
  registry.intercept = ({ url }, response) => response.writeHead(url === "/a" ? 401 : 404).end();
  const user = `registry=${registry.url}\n${login(registry, "${NPM_TOKEN}")}`;
  const failure = async (name, variables) =>
    (await openClient({ user, variables })).client.versions(name).catch((error) => `${error.message} ${error.hint}`);
  const refused = await failure("a", { NPM_TOKEN: "stale-token" });
  expect(refused).toMatch(/401.*are current/);
  expect(refused).not.toContain("stale-token");
  expect(registry.seen).toHaveLength(1);
  expect(await failure("@a/private", {})).toMatch(/logged in.*If it is private, set the variable NPM_TOKEN/);
  expect(await failure("public", {})).toBeUndefined();
});

test("fetch-timeout=0 sets no limit, and a Retry-After is waited for unless it is too long", async () => {
  const registry = await fakeRegistry();
  await registry.publish({ name: "a" });
  const times = [];
  registry.intercept = ({ url }, response) => {
    if (url === "/b") return response.writeHead(429, { "retry-after": "3600" }).end();
    return times.push(Date.now()) === 1 && setTimeout(() => response.writeHead(503, { "retry-after": "1" }).end(), 50);
  };
  const { client } = await openClient({ user: `registry=${registry.url}\nfetch-timeout=0` });
  expect((await client.versions("a")).latest).toBe("1.0.0");
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(1000);
  await expect(client.versions("b")).rejects.toMatchObject({ hint: expect.stringContaining("3600 s") });
  expect(registry.seen).toHaveLength(3);
});

test("a long wait is announced, and an abort ends it", async () => {
  const { url } = await serve((_, response) => response.writeHead(429).end());
  const controller = new AbortController();
  const variables = { npm_config_fetch_retry_mintimeout: "" };
  const { client, notices } = await openClient({ user: `registry=${url}`, variables, signal: controller.signal });
  const waiting = client.versions("a");
  await vi.waitFor(() => expect(notices).toEqual([expect.stringMatching(/tried again in 10 s.*429/)]), 9000);
  controller.abort();
  await expect(waiting).rejects.toThrow("aborted");
});

test.each([
  ["a JSON error", (response) => response.writeHead(403).end('{"error":"policy 17"}')],
  ["a list of errors", (response) => response.writeHead(403).end('{"errors":[{"status":403,"message":"policy 17"}]}')],
  ["JSON of another form", (response) => response.writeHead(403).end('{"blockedBy":"policy 17"}')],
  ["npm-notice", (response) => response.writeHead(403, { "npm-notice": "policy 17" }).end()],
  ["the status line", (response) => response.writeHead(403, "Quarantined by policy 17").end()],
  ["a page", (response) => response.writeHead(451).end("<html><style>p{}</style><p>policy\n<b>17</b></p></html>")],
  ["gzip", (response) => response.writeHead(401, { "content-encoding": "gzip" }).end(zlib.gzipSync("policy 17"))],
  ["a server's error", (response) => response.writeHead(503).end("policy 17")],
  ["a body without end", (response) => response.writeHead(403).write(`policy 17${" and".repeat(9000)}`)],
  ["escapes and the token", (response) => response.writeHead(403).end("\x1b[2Jpolicy 17\n::error::the-token")],
])("a registry's reason is shown, as one short line of text: %s", async (_name, answer) => {
  const registry = await serve((_, response) => answer(response));
  const { client } = await openClient({ user: `registry=${registry.url}\n${login(registry, "the-token")}` });
  const { message } = await client.versions("a").catch((error) => error);
  expect(message).toContain("policy 17");
  expect(message).toMatch(/^[ -~]{1,800}$/);
  expect(message).not.toMatch(/the-token|<|p\{/);
});

test("the npm-notice of a 404 is shown", async () => {
  const { url } = await serve((_, response) => response.writeHead(404, { "npm-notice": "policy 17" }).end());
  const { client, notices } = await openClient({ user: `registry=${url}` });
  expect([await client.versions("a"), notices]).toEqual([undefined, [expect.stringContaining("policy 17")]]);
});

test("an unreachable registry is named, and an abort ends a request at once", async () => {
  const gone = await serve(() => {});
  gone.server.close();
  const { client } = await openClient({ user: `registry=${gone.url}`, dialler: undefined });
  await expect(client.versions("a")).rejects.toThrow(new RegExp(`${gone.port}/a.*ECONNREFUSED`));

  const silent = await serve(() => {});
  const controller = new AbortController();
  const waiting = (await openClient({ user: `registry=${silent.url}`, signal: controller.signal })).client.versions(
    "a",
  );
  await vi.waitFor(() => expect(silent.seen).toHaveLength(1), 10_000);
  controller.abort(new Error("stopped"));
  await expect(waiting).rejects.toThrow("stopped");
});

test("a tarball that a mirror still lists at the public registry is taken from the mirror", async () => {
  const registry = await fakeRegistry();
  const { metadata, bytes } = await registry.publish({ name: "a" });
  metadata.dist.tarball = new URL(new URL(metadata.dist.tarball).pathname, DEFAULT_REGISTRY).href;
  const { client } = await openClient({ user: `registry=${registry.url}` });
  expect(await download(client, "a")).toEqual(bytes);
});
