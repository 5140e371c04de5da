// Everything that parses what a guest sends, fed with noise and with damaged copies of real messages.
import { once } from "node:events";
import { Duplex, PassThrough } from "node:stream";
import tls from "node:tls";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readClientHello } from "../../../src/gateway/client-hello.js";
import { parseMirrorPath } from "../../../src/gateway/mirror-path.js";
import { fakeRegistry } from "../../support/fake-registry.js";
import { openSession, untilClosed } from "../../support/gateway.js";

const HELLO = await realHello("a.test");
const noise = fc.uint8Array({ maxLength: 300 }).map((bytes) => Buffer.from(bytes));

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

function damaged(message) {
  const changes = fc.array(fc.tuple(fc.nat(message.length - 1), fc.nat(255)), { maxLength: 4 });
  return changes.map((list) => Object.assign(Buffer.from(message), Object.fromEntries(list)));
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

test("a damaged ClientHello never throws, nor gives a name that it does not hold", () => {
  const holds = fc.property(fc.oneof(noise, damaged(HELLO)), (bytes) =>
    bytes.includes(readClientHello(bytes).serverName ?? "", 0, "latin1"),
  );
  fc.assert(holds, { seed: 1, numRuns: 5000 });
});

test("no mirror path leaves the registry's own", () => {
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
  const holds = fc.property(fc.string({ unit }), (target) => {
    const { name } = parseMirrorPath(`/${target}`) ?? {};
    if (!name) return;
    expect(new URL(`https://r.test/npm/${name}`).pathname).toBe(`/npm/${name}`);
  });
  fc.assert(holds, { seed: 1, numRuns: 5000 });
});

test("any bytes on any listener end in a closed connection, with nothing dialled and no trouble", async () => {
  const registry = await fakeRegistry();
  const { session, connect, dialler } = await openSession({
    user: `registry=${registry.url}`,
    limits: { dnsNames: 5000 },
  });
  const requests = [
    "GET /a/-/a-1.0.0.tgz HTTP/1.1\r\nHost: a.test\r\n\r\n",
    "POST http://a.test:80/ HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n0\r\n\r\n",
    "CONNECT a.test:443 HTTP/1.1\r\n\r\n",
    "GET / HTTP/1.1\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n",
  ];
  const bytes = fc.oneof(noise, ...[HELLO, ...requests].map(damaged));
  const name = fc.string({ unit: "binary", maxLength: 300 });
  const target = fc.oneof(
    fc.constantFrom("registry", "proxy", "a.test:80"),
    name.map((text) => `${text}:443`),
  );
  const holds = fc.asyncProperty(target, bytes, name, async (to, sent, lookedUp) => {
    session.lookup(lookedUp);
    await untilClosed(connect(to).end(sent));
  });
  await fc.assert(holds, { seed: 1, numRuns: 600 });
  expect(dialler.dialled.filter((address) => address !== `127.0.0.1:${registry.port}`)).toEqual([]);
  expect(session.attempts().filter(({ host, allowed }) => allowed || !/^[\w.:?-]{1,253}$/.test(host))).toEqual([]);
  expect([session.trouble(), session.takeLimitHit()]).toEqual([undefined, undefined]);
});
