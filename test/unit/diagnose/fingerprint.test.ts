import { expect, test } from "vitest";
import { fingerprintOf } from "../../../src/diagnose/fingerprint.js";

const of = (fault, circumstance) => fingerprintOf("sample-pkg", [{ fault, circumstance }]);

test.each([
  ["throws dist/chunk-A1B2C3D4.js", "throws dist/chunk-ZZXKQPLM.js"],
  ["missing dist/index.5f3a9c1e.mjs", "missing dist/index.0b77d2aa.mjs"],
  ["types dist/types-Cq3_x-7Z.d.mts 2314", "types dist/types-DzkLm01p.d.mts 2314"],
  ["missing 5f3a9c1e77.js", "missing 0b77d2aa01.js"],
  ["missing bin/tool-1.2.3/main.js", "missing bin/tool-1.3.0/main.js"],
])("%s is the same fault as %s", (a, b) => {
  expect(of(a)).toBe(of(b));
});

test.each([
  ["missing dist/Button.js", "missing dist/Slider.js"],
  ["missing dist/use-callback.js", "missing dist/use-previous.js"],
  ["undeclared ms", "undeclared picocolors"],
])("%s is not the same fault as %s", (a, b) => {
  expect(of(a)).not.toBe(of(b));
});

test("a warning's fingerprint does not accept the error that it may become, nor another package's fault", () => {
  expect(of("undeclared ms", "other-host")).not.toBe(of("undeclared ms"));
  expect(fingerprintOf("other-pkg", [{ fault: "undeclared ms" }])).not.toBe(of("undeclared ms"));
});
