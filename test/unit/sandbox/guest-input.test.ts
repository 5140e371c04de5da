// Whatever a guest sends, the host gets a well-formed value or a clear error.
import http2 from "node:http2";
import { Duplex, PassThrough, Readable } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { PkgtestError } from "../../../src/base/errors.js";
import { connectSandbox } from "../../../src/sandbox/connect.js";
import {
  GarbageError,
  parseEvent,
  parseListing,
  parseOutcome,
  parseResult,
  readEvents,
} from "../../../src/sandbox/guest-messages.js";
import { fuzz, noise } from "../../support/fuzz.js";

const network = { lookup: () => undefined, accept: (_target, stream) => stream.destroy() };
const limits = { connections: 8 };
const command = { argv: ["true"], cwd: "/", env: {}, path: [], onOutput() {} };

/** A container whose guest is played by the test, through `guestEnd`. */
function pretendContainer() {
  const [toHost, toGuest] = [new PassThrough(), new PassThrough()];
  const stdio = Duplex.from({ readable: toHost, writable: toGuest }).on("error", () => {});
  const guestEnd = Duplex.from({ readable: toGuest, writable: toHost }).on("error", () => {});
  const container = {
    stdio,
    unmounted: [],
    stderr: () => "",
    takeLimitHit: async () => undefined,
    remove: async () => {},
  };
  return { container, guestEnd };
}

/** A guest that gets ready, and then answers every other call with `answer`. */
function connectTo(answer) {
  const { container, guestEnd } = pretendContainer();
  const server = http2.createServer().on("stream", (stream, headers) => {
    stream.on("error", () => {}).resume();
    stream.respond({ ":status": 200 }, { waitForTrailers: true });
    if (headers[":path"] === "/events") stream.write('{"type":"ready"}\n');
    else answer(stream);
  });
  server.emit("connection", guestEnd);
  return connectSandbox(container, network, limits);
}

const ending = (body, result) => (stream) => stream.on("wantTrailers", () => stream.sendTrailers({ result })).end(body);
const valued = (value) => encodeURIComponent(JSON.stringify({ value }));

fuzz("the parsers take any text or JSON without another kind of error", 2000, () => {
  const shaped = fc.dictionary(
    fc.constantFrom("type", "id", "kind", "name", "port", "exitCode", "timedOut"),
    fc.jsonValue(),
  );
  const inputs = fc.oneof(fc.string({ unit: "binary" }), fc.json(), shaped.map(JSON.stringify));
  const parsers = fc.constantFrom(parseEvent, parseResult, parseListing, (text) =>
    parseOutcome(parseResult(text).value),
  );
  return fc.property(inputs, parsers, (input, parse) => {
    try {
      parse(input);
      return true;
    } catch (error) {
      return error instanceof GarbageError;
    }
  });
});

test("an event line that never ends is refused, not kept", async () => {
  const endless = Readable.from(Array.from({ length: 100 }, () => Buffer.alloc(1000, "x")));
  await expect(readEvents(endless).next()).rejects.toThrow("an event");
});

fuzz("random bytes in place of HTTP/2 end in pkgtest's own error", 300, () => {
  // A frame's header is its length, type, flags and stream.
  const frame = fc
    .tuple(fc.nat(10), fc.nat(63), fc.nat(3), fc.uint8Array({ maxLength: 20 }))
    .map(([type, flags, stream, body]) => Buffer.from([0, 0, body.length, type, flags, 0, 0, 0, stream, ...body]));
  const sent = fc.oneof(noise, fc.array(frame).map(Buffer.concat));
  return fc.asyncProperty(sent, fc.boolean(), async (bytes, afterSettings) => {
    const { container, guestEnd } = pretendContainer();
    guestEnd.resume().end(Buffer.concat([Buffer.from(afterSettings ? [0, 0, 0, 4, 0, 0, 0, 0, 0] : []), bytes]));
    await expect(connectSandbox(container, network, limits)).rejects.toBeInstanceOf(PkgtestError);
  });
});

test("a sound answer is an outcome", async () => {
  const sandbox = await connectTo(ending("", valued({ exitCode: 3, timedOut: false, limit: "memory" })));
  expect(await sandbox.exec(command)).toEqual({ exitCode: 3, timedOut: false, limit: "memory" });
  await sandbox.close();
});

test.each([
  ["no exit status", ending("", valued({}))],
  ["an exit status that is text", ending("", valued({ exitCode: "0", timedOut: false }))],
  ["a result that is not JSON", ending("", "%zz")],
  ["a reset", (stream) => stream.close(http2.constants.NGHTTP2_CANCEL)],
  ["a closed connection", (stream) => stream.session.destroy()],
])("%s is never a pass", async (_name, answer) => {
  const sandbox = await connectTo(answer);
  await expect(sandbox.exec(command)).rejects.toBeInstanceOf(PkgtestError);
  await sandbox.close();
});

test("more of a file than was asked for is refused", async () => {
  const sandbox = await connectTo(ending("+".repeat(100_000), valued(null)));
  await expect(sandbox.readFile("/a", 10)).rejects.toThrow("more than was asked for");
});
