import fc from "fast-check";
import { expect, test } from "vitest";
import { coversHost, formatAuthority, normaliseHost, parseHostRule } from "../../../src/base/host-rule.js";

const SEEDED = { seed: 1, numRuns: 500 };
const label = fc.stringMatching(/^[a-w][a-z0-9]{0,8}$/);
const name = fc.array(label, { minLength: 1, maxLength: 3 }).map((labels) => `${labels.join(".")}.test`);

test.each([
  ["Example.TEST.", "example.test"],
  ["bücher.test", "xn--bcher-kva.test"],
  ["ｅｘａｍｐｌｅ。test", "example.test"],
  ["2130706433", "127.0.0.1"],
  ["0x7f.1", "127.0.0.1"],
  ["0177.0.0.1.", "127.0.0.1"],
  ["[::ffff:7f00:1]", "127.0.0.1"],
  ["::FFFF:127.0.0.1", "127.0.0.1"],
  ["[2001:DB8:0::1]", "2001:db8::1"],
])("every spelling has one form: %s", (text, host) => {
  expect(normaliseHost(text)).toBe(host);
});

test("what is not a host name is refused", () => {
  const odd = [
    "",
    ".",
    "a..test",
    "a.test..",
    "[a.test]",
    "a.test\0.b.test",
    "a%2etest",
    "a.test/b",
    "a@b.test",
    "a b",
  ];
  const more = ["a.test\n", "*.test", "a.test:80", "fe80::1%eth0", "1.2.3.4.5", "a／b.test", `${"a".repeat(64)}.test`];
  for (const text of [...odd, ...more]) expect([text, normaliseHost(text)]).toEqual([text, undefined]);
});

test("rules", () => {
  expect(parseHostRule(" *.A.test:8443 ")).toEqual({ kind: "suffix", host: "a.test", port: 8443 });
  expect(parseHostRule("*")).toEqual({ kind: "any", host: "" });
  expect(parseHostRule("[::1]:22")).toEqual({ kind: "exact", host: "::1", port: 22 });
  for (const text of [
    "",
    "https://a.test",
    "a.test:0",
    "a.test:65536",
    "a.test:",
    "*a.test",
    "a.*.test",
    "*.0.0.1",
    "*.",
  ]) {
    expect([text, parseHostRule(text)]).toEqual([text, undefined]);
  }
});

test("normalising gives plain characters, and changes nothing the second time", () => {
  const pieces = fc.constantFrom(
    "a",
    "B",
    "1",
    "0x",
    ".",
    "。",
    ":",
    "::",
    "[",
    "]",
    "-",
    "é",
    "ß",
    "\0",
    "%",
    "xn--",
    "ffff",
  );
  const text = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: pieces }), fc.ipV4Extended(), fc.ipV6());
  const holds = fc.property(text, (written) => {
    const host = normaliseHost(written);
    if (host === undefined) return;
    expect(host).toMatch(/^[a-z0-9_.:-]+$/);
    expect(normaliseHost(host)).toBe(host);
    expect(parseHostRule(formatAuthority(host, 81))).toEqual({ kind: "exact", host, port: 81 });
  });
  fc.assert(holds, { ...SEEDED, numRuns: 3000 });
});

test("a wildcard covers whole labels only, however the name is spelt", () => {
  const holds = fc.property(name, label, fc.mixedCase(name), (host, extra, spelt) => {
    const rule = parseHostRule(`*.${host}`);
    expect([host, `${extra}.${host}`].map((each) => coversHost(rule, each))).toEqual([true, true]);
    expect([extra + host, `${host}.${extra}`, host + extra].some((each) => coversHost(rule, each))).toBe(false);
    expect(coversHost(parseHostRule(host), `${extra}.${host}`)).toBe(false);
    expect(coversHost(parseHostRule(spelt.toUpperCase()), normaliseHost(`${spelt}.`))).toBe(true);
  });
  fc.assert(holds, SEEDED);
});
