import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BoundedOutput, clean } from "../../../src/base/bounded-output.js";
import { Masker } from "../../../src/base/mask.js";
import { sanitise, sanitiseLine } from "../../../src/base/sanitise.js";

const SEEDED = { seed: 20261221, numRuns: 500 };
const secret = fc.stringMatching(/^[ab][abé\d]{3,11}$/);
const filler = fc.stringMatching(/^[ab \n]{0,20}$/);
const hostile = fc.array(
  fc.oneof(
    fc.string({ unit: "binary" }),
    fc.constantFrom("\x1b", "\x1b[", "\x1b]", "2J", "\x07", "\x9b", "\r", "\ud800"),
  ),
);

function inPieces(text, cuts) {
  const places = [0, ...cuts.map((cut) => cut % (text.length + 1)).sort((a, b) => a - b), text.length];
  return places.slice(1).map((end, index) => text.slice(places[index], end));
}

describe("sanitise", () => {
  test.each([
    ["\x1b[31mred\x1b[0m", "red"],
    ["\x1b]0;title\x07after", "after"],
    ["\x1b]8;;http://a.test\x1b\\link", "link"],
    ["one\r\ntwo\rthree", "one\ntwo\nthree"],
    ["a\u202eb\0c\x9b2Jd", "abcd"],
    ["tab\tand é and 😀 stay", "tab\tand é and 😀 stay"],
    ["\x1b]never closed\nnext line", "never closed\nnext line"],
  ])("%j gives %j", (text, expected) => expect(sanitise(text)).toBe(expected));

  test("leaves no control character, and has nothing more to do a second time", () => {
    fc.assert(
      fc.property(hostile, (parts) => {
        const text = sanitise(parts.join(""));
        expect(text.replace(/[\t\n]/g, "")).not.toMatch(/[\p{Cc}\p{Cs}]/u);
        expect(sanitise(text)).toBe(text);
        expect(sanitiseLine(parts.join(""))).not.toMatch(/\p{Cc}/u);
      }),
      SEEDED,
    );
  });
});

describe("masking", () => {
  test("hides a secret as it stands, in JSON, in a URL, in base64 and line by line", () => {
    const value = 'p"ss word/1';
    const masker = new Masker([value, "first line\nsecond line", "no"]);
    const text = [value, JSON.stringify(value), encodeURIComponent(value), btoa(value), "> second line", "no"].join(
      " ",
    );
    expect(masker.mask(text)).toBe('*** "***" *** ***= > *** no');
  });

  test("hides a secret that escapes split", () => {
    expect(clean("a hunt\x1b[0mer2 b", new Masker(["hunter2"]))).toBe("a *** b");
  });

  test("hides every secret however the text is split into chunks", () => {
    const cases = [fc.array(secret, { minLength: 1, maxLength: 3 }), fc.array(filler), fc.array(fc.nat())];
    fc.assert(
      fc.property(...cases, (secrets, fillers, cuts) => {
        const text = fillers.map((each, index) => each + secrets[index % secrets.length]).join("");
        const masker = new Masker(secrets);
        const stream = masker.stream();
        const shown = inPieces(text, cuts).map(stream.write).join("") + stream.end();
        const runsAsOne = (masked) => masked.replace(/\*+/g, "*");
        for (const value of secrets) expect(shown).not.toContain(value);
        expect(runsAsOne(shown)).toBe(runsAsOne(masker.mask(text)));
      }),
      SEEDED,
    );
  });
});

describe("bounded output", () => {
  const kept = (chunks, most, secrets = []) => {
    const output = new BoundedOutput(most);
    for (const chunk of chunks) output.add(Buffer.from(chunk));
    return output.text(new Masker(secrets), "why");
  };

  test("keeps the start and the end, wherever the chunks fall", () => {
    fc.assert(
      fc.property(fc.stringMatching(/^[a-z]{0,300}$/, { size: "max" }), fc.array(fc.nat()), (text, cuts) => {
        const cut = `${text.slice(0, 10)}\n[${text.length - 20} bytes left out: why]\n${text.slice(-10)}`;
        expect(kept(inPieces(text, cuts), 20)).toBe(text.length > 20 ? cut : text);
      }),
      SEEDED,
    );
  });

  test("shows no part of a secret that the cut runs through", () => {
    for (let padding = 0; padding < 12; padding++) {
      const dots = ".".repeat(padding);
      expect(kept([`${dots}SECRÉTVALUE${".".repeat(50)}SECRÉTVALUE${dots}`], 24, ["SECRÉTVALUE"])).not.toMatch(
        /\p{Lu}/u,
      );
    }
  });
});
