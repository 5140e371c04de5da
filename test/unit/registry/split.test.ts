import fc from "fast-check";
import { expect, test } from "vitest";
import { splitPackument } from "../../../src/registry/metadata/split.js";

async function reassemble(text, size) {
  const bytes = Buffer.from(text);
  const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
    bytes.subarray(at * size, (at + 1) * size),
  );
  const [top, versions] = [[], []];
  for await (const members of splitPackument(chunks)) {
    for (const { key, value, isVersion } of members) (isVersion ? versions : top).push([key, value]);
  }
  return { ...Object.fromEntries(top), versions: Object.fromEntries(versions) };
}

test("a packument cut anywhere gives what JSON.parse gives, and one cut short is an error", async () => {
  const awkward = fc.string({ unit: fc.constantFrom('"', "\\", "{", "}", "[", "]", ",", "é", "😀", "versions", ":") });
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    awkward,
    fc.record({ versions: fc.dictionary(awkward, awkward) }),
  );
  const packument = fc.record({ before: value, versions: fc.dictionary(awkward, value), after: value });
  const holds = fc.asyncProperty(
    packument,
    fc.nat(2),
    fc.integer({ min: 1, max: 40 }),
    fc.nat(),
    async (document, indent, size, end) => {
      const text = JSON.stringify(document, null, indent);
      expect(await reassemble(text, size)).toEqual(JSON.parse(text));
      await expect(reassemble(text.slice(0, end % text.length), size)).rejects.toThrow();
    },
  );
  await fc.assert(holds, { seed: 1, numRuns: 300 });
});

test.each(["", "<html>{}</html>", "[]", "{}{}", "{}}", '{"a":}', '{"versions":{"1":nope}}'])(
  "%j is refused",
  async (text) => {
    await expect(reassemble(text, 3)).rejects.toThrow();
  },
);
