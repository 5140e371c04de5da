import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import tls from "node:tls";
import { expect, test, vi } from "vitest";
import { certificateFor, listen, proxyTo, serve } from "../../support/fake-registry.js";
import { fakeDialler, openSession, requestOver, untilClosed } from "../../support/gateway.js";

// The dialler only notes these addresses, and connects to loopback.
const NAMES = { "a.test": ["11.0.0.1"], "b.test": ["11.0.0.2"], "inside.test": ["10.0.0.1"] };

async function sandboxWith(network, options = {}) {
  const certificate = certificateFor("a.test", "b.test");
  const plain = await serve((request, response) => request.pipe(response));
  const secure = await serve((_, response) => response.end("secure"), certificate);
  const greeter = await listen(
    net.createServer({ allowHalfOpen: true }, (socket) => socket.write("hello ") && socket.pipe(socket)),
  );
  const dialler = fakeDialler(NAMES, { 80: plain.port, 8080: plain.port, 443: secure.port, 22: greeter });
  const opened = await openSession({ network, dialler, ...options });
  const overTls = (socket, servername) => requestOver(tls.connect({ socket, servername, ca: certificate.cert }), "/");
  return { ...opened, plain, secure, overTls };
}

const attempt = (host, port, more = {}) => ({ host, port, phase: "install", allowed: true, count: 1, ...more });
const refused = (host, port, reason, more) =>
  expect.objectContaining(attempt(host, port, { allowed: false, reason: expect.stringContaining(reason), ...more }));

test("a denied name is recorded, and never resolved", async () => {
  const { session, request, overTls, connect, dialler } = await sandboxWith({ allow: ["b.test:22"] });
  expect(session.lookup("A.test.")).toEqual([80, 443]);
  expect(session.lookup("b.test")).toEqual([80, 443, 22]);
  expect(session.lookup("b.test")).toEqual([80, 443, 22]);
  expect(session.lookup("bad\x1b[2J.test")).toBeUndefined();
  await expect(request("a.test:80", "/")).rejects.toThrow();
  await expect(overTls(connect("A.test.:443"), "a.test")).rejects.toThrow();
  expect(session.attempts()).toEqual([
    attempt("b.test", null),
    refused("bad??2J.test", null, "not a host name"),
    refused("a.test", 80, "not in sandbox.network.allow"),
    refused("a.test", 443, "not in sandbox.network.allow"),
  ]);
  expect([dialler.resolved, dialler.dialled]).toEqual([[], []]);
});

test("TLS reaches an allowed host only under that host's name", async () => {
  const { session, overTls, connect, secure } = await sandboxWith({ allow: ["a.test"] });
  expect((await overTls(connect("a.test:443"), "A.test")).text).toBe("secure");
  await expect(overTls(connect("a.test:443"), "b.test")).rejects.toThrow();
  await expect(overTls(connect("a.test:443"), "")).rejects.toThrow();
  expect(await untilClosed(connect("a.test:443").end("SSH-2.0-x\r\n"))).toBe("");
  expect(await untilClosed(connect("a.test:443").end(Buffer.from("160301ffff".padEnd(80_000, "01"), "hex")))).toBe("");
  expect(secure.seen).toHaveLength(1);
  expect(session.attempts()).toEqual([
    attempt("a.test", 443),
    refused("a.test", 443, "another host, b.test"),
    refused("a.test", 443, "names no host"),
    refused("a.test", 443, "only HTTP and TLS"),
    refused("a.test", 443, "well-formed"),
  ]);
});

test("every plain request is rebuilt to name the allowed host", async () => {
  const { request, connect, plain } = await sandboxWith({ allow: ["a.test", "a.test:8080"] });
  const headers = { host: "b.test", "x-forwarded-host": "b.test", "x-kept": "1" };
  expect((await request("a.test:80", "/x?y", { method: "POST", body: "echo", headers })).text).toBe("echo");
  const stream = connect("a.test:8080");
  stream.write(
    "GET /1 HTTP/1.1\r\nHost: b.test\r\n\r\nGET http://b.test/2 HTTP/1.1\r\nHost: b.test\r\nConnection: close\r\n\r\n",
  );
  expect((await untilClosed(stream)).match(/200 OK/g)).toHaveLength(2);
  expect(await untilClosed(connect("a.test:80").end("CONNECT b.test:443 HTTP/1.1\r\n\r\n"))).toBe("");
  expect(plain.seen.map(({ headers, url }) => headers.host + url)).toEqual([
    "a.test/x?y",
    "a.test:8080/1",
    "a.test:8080/2",
  ]);
  expect(plain.seen[0].headers["x-kept"]).toBe("1");
  expect(JSON.stringify(plain.seen)).not.toContain("b.test");
});

test("a listed port carries any protocol, also where the server speaks first, and a TLS name is still checked", async () => {
  const { connect, session } = await sandboxWith({ allow: ["a.test:22"] });
  const stream = connect("a.test:22");
  await once(stream, "readable");
  expect(await untilClosed(stream.end("SSH-2.0-x\r\n"))).toBe("hello SSH-2.0-x\r\n");
  const late = connect("a.test:22");
  await once(late, "data");
  await once(tls.connect({ socket: late, servername: "b.test" }), "error");
  expect(session.attempts()).toEqual([attempt("a.test", 22), refused("a.test", 22, "another host")]);
});

test("a request that comes late on a listed port is still HTTP", async () => {
  const { connect, dialler, plain } = await sandboxWith({ allow: ["a.test:8080"] });
  const stream = connect("a.test:8080");
  await vi.waitFor(() => expect(dialler.dialled).toHaveLength(1), 10_000);
  expect((await requestOver(stream, "/", { method: "POST", body: "late" })).text).toBe("late");
  expect(plain.seen[0].headers.host).toBe("a.test:8080");
});

test("a WebSocket passes", async () => {
  const { connect, plain } = await sandboxWith({ allow: ["a.test"] });
  plain.server.on("upgrade", ({ headers }, socket) => {
    socket.write(`HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n${headers.host} `);
    socket.pipe(socket);
  });
  const stream = connect("a.test:80");
  stream.write("GET / HTTP/1.1\r\nHost: b.test\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n");
  await once(stream, "readable");
  expect(await untilClosed(stream.end("frame"))).toMatch(/^HTTP\/1.1 101 .*\r\n\r\na.test frame$/s);
});

test("an allowed name that resolves to a private address is refused, unless allowPrivate covers it", async () => {
  const closed = await sandboxWith({ allow: ["*.test"] });
  await expect(closed.request("inside.test:80", "/")).rejects.toThrow();
  await expect(closed.overTls(closed.connect("inside.test:443"), "inside.test")).rejects.toThrow();
  await expect(closed.request("unknown.test:80", "/")).rejects.toThrow();
  expect(closed.dialler.dialled).toEqual([]);
  expect(closed.session.attempts()).toEqual([
    refused("inside.test", 80, "allowPrivate"),
    refused("inside.test", 443, "allowPrivate"),
    attempt("unknown.test", 80),
  ]);
  const open = await sandboxWith({ allow: ["*.test"], allowPrivate: ["inside.test"] });
  expect((await open.request("inside.test:80", "/")).status).toBe(200);
});

test("the proxy port follows the same policy", async () => {
  const { request, connect, overTls, session, dialler } = await sandboxWith({ allow: ["a.test", "11.0.0.9"] });
  const tunnel = async (authority) => {
    const stream = connect("proxy");
    stream.write(`CONNECT ${authority} HTTP/1.1\r\n\r\n`);
    await once(stream, "readable");
    return { stream, status: `${stream.read()}`.split(" ")[1] };
  };
  expect((await overTls((await tunnel("a.test:443")).stream, "a.test")).text).toBe("secure");
  await expect(overTls((await tunnel("a.test:443")).stream, "b.test")).rejects.toThrow();
  for (const authority of ["a.test:22", "b.test:443", "0x7f.1:443", "[::1]:443", "a.test:99999"]) {
    expect([authority, (await tunnel(authority)).status]).toEqual([authority, "403"]);
  }
  expect((await request("proxy", "http://184549385/")).status).toBe(200);
  expect((await request("proxy", "http://a.test@b.test/")).status).toBe(403);
  expect((await request("proxy", "/")).status).toBe(403);
  expect(dialler.dialled).toEqual(["11.0.0.1:443", "11.0.0.9:80"]);
  expect(session.attempts()).toContainEqual(refused("127.0.0.1", 443, "address"));
  expect((await session.guestSettings()).env.HTTPS_PROXY).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
});

test("the end of the install closes the tunnels that only it allowed", async () => {
  const { session, connect } = await sandboxWith({ installAllow: ["a.test:22"], allow: ["b.test:22"] });
  const [during, always] = [connect("a.test:22"), connect("b.test:22")];
  await Promise.all([once(during, "readable"), once(always, "readable")]);
  session.enter("test");
  expect(await untilClosed(during)).toBe("hello ");
  expect(await untilClosed(always.end("still here\n"))).toBe("hello still here\n");
  session.lookup("a.test");
  expect(session.attempts().at(-1)).toEqual(refused("a.test", null, "only during the install", { phase: "test" }));
});

test("the host's own proxy is used upstream, with its login, and never for the host machine", async () => {
  const certificate = certificateFor("a.test");
  const secure = await serve((_, response) => response.end("secure"), certificate);
  const plain = await serve((_, response) => response.end("plain"));
  const [forTls, forPlain] = [await proxyTo(secure.port), await proxyTo(plain.port)];
  const network = { allow: ["*.test", `host.silo.internal:${plain.port}`] };
  const dialler = fakeDialler({ "inside.test": ["10.0.0.1"] });

  const first = await openSession({
    network,
    dialler,
    variables: { HTTPS_PROXY: `http://me:p%40ss@127.0.0.1:${forTls.port}` },
  });
  const socket = tls.connect({ socket: first.connect("a.test:443"), servername: "a.test", ca: certificate.cert });
  expect((await requestOver(socket, "/")).text).toBe("secure");
  expect((await first.request(`host.silo.internal:${plain.port}`, "/")).text).toBe("plain");
  await expect(first.request("inside.test:80", "/")).rejects.toThrow();
  const login = { "proxy-authorization": `Basic ${btoa("me:p@ss")}` };
  expect(forTls.seen).toMatchObject([{ method: "CONNECT", url: "a.test:443", headers: login }]);

  const second = await openSession({ network, dialler, variables: { http_proxy: forPlain.url } });
  expect((await second.request("a.test:80", "/x")).text).toBe("plain");
  expect(forPlain.seen).toMatchObject([{ method: "GET", url: "http://a.test/x" }]);
});

test("the host's authorities enter only a sandbox that may reach something, and without any key", async () => {
  const { certFile, cert, key } = certificateFor("a.test");
  fs.appendFileSync(certFile, key);
  const variables = { NODE_EXTRA_CA_CERTS: certFile };
  expect(await (await openSession({ variables })).session.guestSettings()).toEqual({ env: {}, files: [] });
  const { env, files } = await (
    await openSession({ variables, network: { allow: ["a.test"] } })
  ).session.guestSettings();
  expect([env.NODE_EXTRA_CA_CERTS, env.GIT_SSL_CAINFO, env.HTTPS_PROXY]).toEqual([
    files[0].path,
    files[0].path,
    undefined,
  ]);
  expect(files[0].contents).toContain(cert.trim());
  expect(files[0].contents).not.toContain("PRIVATE KEY");
});

test("connections and names are limited", async () => {
  const limits = { connections: 2, dnsNames: 3 };
  const { session, connect, request, mirror } = await sandboxWith({ allow: ["a.test", "a.test:22"] }, { limits });
  for (let index = 0; index < 5; index += 1) expect((await request("a.test:80", "/")).status).toBe(200);
  await new Promise((resolve) => setTimeout(resolve, 50));
  await Promise.all([once(connect("a.test:22"), "data"), once(connect("a.test:22"), "data")]);
  expect(session.takeLimitHit()).toBeUndefined();
  expect(await untilClosed(connect("a.test:22"))).toBe("");
  expect([session.takeLimitHit(), session.takeLimitHit()]).toEqual(["connections", undefined]);
  expect((await mirror("/-/ping")).status).toBe(404);

  const answered = ["1.test", "2.test", "3.test", "1.test"].map((name) => session.lookup(name) !== undefined);
  expect([answered, session.takeLimitHit()]).toEqual([[true, true, false, true], "dnsNames"]);
});

test("offline, an allowed host is out of reach, and that is not the package's fault", async () => {
  const { session, request, dialler } = await sandboxWith({ allow: ["a.test"] }, { offline: true });
  await expect(request("b.test:80", "/")).rejects.toThrow();
  expect(session.trouble()).toBeUndefined();
  await expect(request("a.test:80", "/")).rejects.toThrow();
  expect(session.trouble().message).toMatch(/a\.test.*--offline/);
  expect(dialler.resolved).toEqual([]);
});
