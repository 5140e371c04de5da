import fc from "fast-check";
import { expect, test } from "vitest";
import { isRecord } from "../../../src/base/records.js";
import { rewritePackument } from "../../../src/registry/metadata/rewrite.js";
import { splitPackument } from "../../../src/registry/metadata/split.js";
import { chunkSizes, damaged, fuzz, inChunks } from "../../support/fuzz.js";

async function reassemble(text, sizes = [3]) {
  const [top, versions] = [[], []];
  for await (const members of splitPackument(inChunks(Buffer.from(text), sizes))) {
    for (const { key, value, isVersion } of members) (isVersion ? versions : top).push([key, value]);
  }
  return { ...Object.fromEntries(top), versions: Object.fromEntries(versions) };
}

/** What JSON.parse makes of it, in the same form. */
function parsed(bytes) {
  try {
    const value = JSON.parse(new TextDecoder().decode(bytes));
    return isRecord(value) ? { ...value, versions: isRecord(value.versions) ? value.versions : {} } : undefined;
  } catch {
    return undefined;
  }
}

fuzz("a packument cut anywhere gives what JSON.parse gives, and one cut short is an error", 300, () => {
  const awkward = fc.string({ unit: fc.constantFrom('"', "\\", "{", "}", "[", "]", ",", "é", "😀", "versions", ":") });
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    awkward,
    fc.record({ versions: fc.dictionary(awkward, awkward) }),
  );
  const packument = fc.record({ before: value, versions: fc.dictionary(awkward, value), after: value });
  return fc.asyncProperty(packument, fc.nat(2), chunkSizes, fc.nat(), async (document, indent, sizes, end) => {
    const text = JSON.stringify(document, null, indent);
    expect(await reassemble(text, sizes)).toEqual(JSON.parse(text));
    await expect(reassemble(text.slice(0, end % text.length), sizes)).rejects.toThrow();
  });
});

fuzz("a damaged packument is refused exactly where JSON.parse refuses it", 3000, () => {
  const texts = ['{"a":[1,{}],"versions":{"1":{"b":"\\""},"2":{}},"c":"é"}', '{"versi\\u006fns":{"1":{}}} ', "{}"];
  const bytes = fc.oneof(...texts.map((text) => damaged(text, [...'{}[],:"\\ ', '"x":1', "\u00a0"])));
  return fc.asyncProperty(bytes, chunkSizes, async (sent, sizes) => {
    expect(await reassemble(sent, sizes).catch(() => undefined), `${sent}`).toEqual(parsed(sent));
  });
});

fuzz("whatever a version holds, the mirror's copy is JSON and the index points at that version", 300, () => {
  const key = fc.constantFrom(..."dist tarball scripts install engines node os constructor __proto__".split(" "));
  const value = fc.anything({ key, maxDepth: 2, stringUnit: "binary" });
  const number = fc.oneof(fc.constantFrom("1.0.0", "2.0.0-é", "__proto__", '"'), fc.string());
  const packument = fc.record({ time: fc.constant({}), "dist-tags": value, versions: fc.dictionary(number, value) });
  return fc.asyncProperty(packument, fc.constantFrom("install", "full"), chunkSizes, async (document, form, sizes) => {
    const parts = [];
    const chunks = inChunks(Buffer.from(JSON.stringify(document)), sizes);
    const origin = { name: "a", form, registry: new URL("https://r.test/") };
    const index = await rewritePackument(chunks, origin, async (bytes) => parts.push(bytes));
    const body = Buffer.concat(parts);
    const rows = index.versions.map(([version, at, length]) => [version, JSON.parse(body.subarray(at, at + length))]);
    expect(Object.fromEntries(rows)).toEqual(JSON.parse(body).versions);
  });
});

test.each(["", "<html>{}</html>", "[]", "{}{}", "{}}", "{}x", '{"a":1]', '{"a":1,}', '{"versions":{}"a":1}'])(
  "%j is refused",
  async (text) => {
    await expect(reassemble(text)).rejects.toThrow();
  },
);

test("a packument that is nested without end is refused by its limit", async () => {
  const text = `{"versions":{"1":{"bin":${"[".repeat(20_000)}${"]".repeat(20_000)}}}}`;
  await expect(reassemble(text, [4096])).rejects.toThrow("the limit of 1000 levels");
});
