// The guest's events, damaged and cut anywhere.
import fc from "fast-check";
import { expect } from "vitest";
import { GarbageError, readEvents } from "../../../src/sandbox/guest-messages.js";
import { chunkSizes, damaged, fuzz, inChunks } from "../../support/fuzz.js";

const id = fc.nat();
const name = fc.string({ unit: "binary", maxLength: 255 });
const event = fc.oneof(
  fc.record({ type: fc.constant("ready") }),
  fc.record({ type: fc.constant("lookup"), id, name }),
  fc.record({ type: fc.constant("connection"), id, kind: fc.constantFrom("registry", "proxy") }),
  fc.record({ type: fc.constant("connection"), id, kind: fc.constant("host"), name, port: fc.constantFrom(1, 65535) }),
);
const linesOf = (events) => Buffer.from(events.map((each) => `${JSON.stringify(each)}\n`).join(""));

async function read(chunks) {
  const events = [];
  try {
    for await (const each of readEvents(chunks)) events.push(each);
  } catch (error) {
    if (!(error instanceof GarbageError)) throw error;
    events.push("refused");
  }
  return events;
}

fuzz("sound events arrive as they were sent, however they are cut", 300, () =>
  fc.asyncProperty(fc.array(event), chunkSizes, async (events, sizes) => {
    expect(await read(inChunks(linesOf(events), sizes))).toEqual(events);
  }),
);

fuzz("whether damaged events are refused does not depend on how they are cut", 1000, () => {
  const pieces = ["\n", '"', " ".repeat(5000), "é".repeat(3000), "[".repeat(4000), "e999", "-"];
  const bytes = fc.array(event, { maxLength: 3 }).chain((events) => damaged(linesOf(events), pieces));
  return fc.asyncProperty(bytes, chunkSizes, async (sent, sizes) => {
    expect(await read(inChunks(sent, sizes))).toEqual(await read([sent]));
  });
});
