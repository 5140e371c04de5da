import { PassThrough } from "node:stream";
import { buffer } from "node:stream/consumers";
import { setImmediate } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { demultiplex } from "../../../src/sandbox/engines/docker/attach.js";

function frame(kind, bytes) {
  const header = Buffer.from([kind, 0, 0, 0, 0, 0, 0, 0]);
  header.writeUInt32BE(bytes.length, 4);
  return Buffer.concat([header, bytes]);
}

test("frames come apart into stdout and stderr wherever the chunks end", async () => {
  const frames = fc.array(fc.tuple(fc.constantFrom(1, 2), fc.uint8Array({ maxLength: 30 })));
  const property = fc.asyncProperty(frames, fc.integer({ min: 1, max: 40 }), async (written, size) => {
    const wire = Buffer.concat(written.map(([kind, bytes]) => frame(kind, bytes)));
    const socket = new PassThrough();
    const stderr = [];
    const stdio = demultiplex(socket, wire.subarray(0, size), (chunk) => stderr.push(chunk));
    for (let at = size; at < wire.length; at += size) socket.write(wire.subarray(at, at + size));
    socket.end();
    const sent = (wanted) => Buffer.concat(written.filter(([kind]) => kind === wanted).map(([, bytes]) => bytes));
    expect(await buffer(stdio)).toEqual(sent(1));
    expect(Buffer.concat(stderr)).toEqual(sent(2));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("output that nobody reads stays with the engine", async () => {
  const socket = new PassThrough();
  const stdio = demultiplex(socket, Buffer.alloc(0), () => {});
  for (let count = 0; count < 100; count++) socket.write(frame(1, Buffer.alloc(100_000)));
  await setImmediate();
  expect(stdio.readableLength).toBe(100_000);
});
