// Everything that parses what a guest sends, fed with noise and with damaged copies of real messages.
import { once } from "node:events";
import { Duplex, PassThrough } from "node:stream";
import { buffer } from "node:stream/consumers";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import tls from "node:tls";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readClientHello } from "../../../src/gateway/client-hello.js";
import { parseMirrorPath } from "../../../src/gateway/mirror-path.js";
import { readOpening } from "../../../src/gateway/opening.js";
import { fakeRegistry, serve } from "../../support/fake-registry.js";
import { chunkSizes, damaged, fuzz, inChunks, noise } from "../../support/fuzz.js";
import { fakeDialler, openSession, untilClosed } from "../../support/gateway.js";

const HELLO = await realHello("a.test");
const REQUESTS = [
  "GET /a/-/a-1.0.0.tgz HTTP/1.1\r\nHost: a.test\r\n\r\n",
  "POST http://a.test:80/ HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n0\r\n\r\n",
  "CONNECT a.test:443 HTTP/1.1\r\n\r\n",
  "GET / HTTP/1.1\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n",
];
const PIECES = ["\r\n", "\n", " ", "\t", "@", "//", "http://b.test", "\r\nHost: b.test", "\r\nContent-Length: 1"];
const anyOpening = fc.oneof(noise, damaged(HELLO), ...REQUESTS.map((request) => damaged(request, PIECES)));

async function realHello(servername) {
  const sent = new PassThrough();
  const socket = tls.connect({ socket: Duplex.from({ readable: new PassThrough(), writable: sent }), servername });
  const [bytes] = await once(
    sent.on("error", () => {}),
    "data",
  );
  socket.on("error", () => {}).destroy();
  return bytes;
}

/** The name that Node's own TLS server takes from these bytes, if it gets that far. */
function nameSeenByServer(bytes, secureContext) {
  return new Promise((resolve) => {
    const stream = new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() });
    const finish = (name) => {
      resolve(name);
      setImmediate(() => socket.destroy());
    };
    const socket = new tls.TLSSocket(stream, { isServer: true, secureContext, SNICallback: finish });
    for (const event of ["error", "_tlsError", "end", "close"]) socket.on(event, () => finish(undefined));
    stream.push(bytes);
    stream.push(null);
  });
}

test("a ClientHello is read whole, in records of any size, and never from a part", () => {
  for (let end = 0; end < HELLO.length; end += 1) expect(readClientHello(HELLO.subarray(0, end)).state).toBe("partial");
  for (const size of [1, 3, 100, 16_000]) {
    const records = [];
    for (let at = 5; at < HELLO.length; at += size) {
      const fragment = HELLO.subarray(at, at + size);
      records.push(Buffer.from([22, 3, 1, fragment.length >> 8, fragment.length & 255]), fragment);
    }
    expect(readClientHello(Buffer.concat(records))).toEqual({ state: "whole", serverName: "a.test" });
  }
});

test("a ClientHello with two names is invalid", () => {
  const vector = (bytes, hex) => (hex.length / 2).toString(16).padStart(bytes * 2, "0") + hex;
  const named = (name) => `0000${vector(2, vector(2, `00${vector(2, Buffer.from(name).toString("hex"))}`))}`;
  const hello = (extensions) =>
    Buffer.from(
      `160301${vector(2, `01${vector(3, `0303${"00".repeat(33)}000213010100${vector(2, extensions)}`)}`)}`,
      "hex",
    );
  expect(readClientHello(hello(named("a.test"))).serverName).toBe("a.test");
  expect(readClientHello(hello(named("a.test") + named("b.test")))).toEqual({ state: "invalid" });
});

fuzz("a damaged ClientHello never throws, nor gives a name that it does not hold", 3000, () =>
  fc.property(fc.oneof(noise, damaged(HELLO)), (bytes) =>
    bytes.includes(readClientHello(bytes).serverName ?? "", 0, "latin1"),
  ),
);

fuzz("a ClientHello that is let through names the host that a real TLS server reads in it", 400, async () => {
  const context = tls.createSecureContext();
  expect(await nameSeenByServer(HELLO, context)).toBe("a.test");
  return fc.asyncProperty(damaged(HELLO), async (bytes) => {
    const { state, serverName } = readClientHello(bytes);
    const seen = state === "whole" && (await nameSeenByServer(bytes, context));
    if (seen) expect(serverName).toBe(seen);
  });
});

fuzz("a connection's protocol does not depend on how its bytes are cut, and none of them is lost", 150, () => {
  const open = async (chunks) => {
    const stream = new PassThrough();
    const opening = readOpening(stream);
    for (const chunk of chunks) await nextTurn(stream.write(chunk));
    stream.end();
    const found = await opening;
    return found.kind === "broken" || chunks.length === 0 ? found : { ...found, left: await buffer(stream) };
  };
  return fc.asyncProperty(anyOpening, chunkSizes, async (bytes, sizes) => {
    const whole = await open(inChunks(bytes, [bytes.length]));
    expect(await open(inChunks(bytes, sizes))).toEqual(whole);
    expect(whole.left ?? bytes).toEqual(bytes);
  });
});

fuzz("whatever head is sent to an allowed host, its server is asked only for that host", 300, async () => {
  const site = await serve((request, response) =>
    request.resume().on("end", () => response.writeHead(200, { connection: "close" }).end()),
  );
  const dialler = fakeDialler({ "a.test": ["11.0.0.1"] }, { 80: site.port, 443: site.port });
  const { connect, request } = await openSession({
    network: { allow: ["a.test"] },
    limits: { dnsNames: Number.POSITIVE_INFINITY },
    dialler,
  });
  expect((await request("a.test:80", "/")).status).toBe(200);
  const bytes = fc.oneof(...REQUESTS.map((text) => damaged(text, PIECES)));
  return fc.asyncProperty(fc.constantFrom("proxy", "a.test:80"), bytes, async (to, sent) => {
    const stream = connect(to);
    const closed = untilClosed(stream);
    stream.write(sent);
    // A server drops the request of a client that has already hung up.
    await Promise.race([once(stream, "readable"), sleep(10)]);
    stream.end();
    await closed;
    for (const { url, headers } of site.seen.splice(0))
      expect([url[0], headers.host.replace(":443", "")]).toEqual(["/", "a.test"]);
    expect(dialler.resolved.splice(0).filter((host) => host !== "a.test")).toEqual([]);
  });
});

fuzz("no mirror path leaves the registry's own", 3000, () => {
  const unit = fc.constantFrom(
    "/",
    ".",
    "..",
    "%2f",
    "%2e",
    "%",
    "@",
    "a",
    "-",
    "?",
    "#",
    "\\",
    "%5c",
    ":",
    ".tgz",
    "1",
    "%0a",
  );
  return fc.property(fc.string({ unit }), (target) => {
    const { name } = parseMirrorPath(`/${target}`) ?? {};
    if (!name) return;
    expect(new URL(`https://r.test/npm/${name}`).pathname).toBe(`/npm/${name}`);
  });
});

fuzz("any bytes on any listener end in a closed connection, with nothing dialled and no trouble", 400, async () => {
  const registry = await fakeRegistry();
  const open = () => openSession({ user: `registry=${registry.url}`, limits: { dnsNames: 5000 } });
  let opened = await open();
  let runs = 0;
  const name = fc.string({ unit: "binary", maxLength: 300 });
  const target = fc.oneof(
    fc.constantFrom("registry", "proxy", "a.test:80"),
    name.map((text) => `${text}:443`),
  );
  return fc.asyncProperty(target, anyOpening, name, async (to, sent, lookedUp) => {
    // A session's record grows with every name.
    if (++runs % 200 === 0) opened = await open();
    const { session, connect, dialler } = opened;
    session.lookup(lookedUp);
    await untilClosed(connect(to).end(sent));
    expect(dialler.dialled.filter((address) => address !== `127.0.0.1:${registry.port}`)).toEqual([]);
    const odd = session.attempts().filter(({ host, allowed }) => allowed || !/^[\w.:?-]{1,253}$/.test(host));
    expect([odd, session.trouble(), session.takeLimitHit()]).toEqual([[], undefined, undefined]);
  });
});
