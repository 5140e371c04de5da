import fc from "fast-check";
import { expect, test } from "vitest";
import { namesIn } from "../../../src/checks/lowest-versions/imported-names.js";
import { findCulprits } from "../../../src/checks/lowest-versions/search.js";

test.each([
  ['import { a, b as c } from "x"; import d from "x";', "import", ["a", "b"]],
  ['import * as x from "x"; export const f = () => x.a();', "import", ["a"]],
  ['const x = require("x"); exports.f = () => (0, x.a)() + new x.B();', "require", ["a", "B"]],
  ['const x = __importStar(require("x")); x.a();', "require", ["a"]],
  ['const { a, b: c, d } = require("x"); a(); c(); if (d) d();', "require", ["a", "b"]],
  ['const x = require("x"); if (x.a) x.a(); x.b?.(); try { x.c(); } catch {}', "require", []],
  ["this does not parse", "require", []],
])("the names that %s takes", (source, method, names) => {
  expect(namesIn(source, method).map(([, name]) => name)).toEqual(names);
});

const versions = Array.from({ length: 9 }, (_, minor) => `1.${minor}.0`);

test("the search finds each range that is too low, with the lowest version that works", async () => {
  const needs = fc.array(fc.oneof(fc.constant(0), fc.nat(8)), { minLength: 1, maxLength: 7 });
  const property = fc.asyncProperty(needs, fc.boolean(), async (lowest, isSuspect) => {
    const ranges = lowest.map((_, index) => ({ names: [`p${index}`], versions }));
    // Loading stops at the first package that is too old. Another entry point fails whatever is installed.
    const trial = async (chosen) => {
      const isBroken = ranges.some((range, index) => versions.indexOf(chosen.get(range)) < lowest[index]);
      return new Map([["always", {}], ...(isBroken ? [["root", {}]] : [])]);
    };
    const found = await findCulprits(ranges, trial, ({ names }) => isSuspect && names[0] === "p2");
    const tooLow = lowest.flatMap((minor, index) => (minor > 0 ? `p${index} 1.${minor}.0` : []));
    expect(found).toHaveLength(Math.min(tooLow.length, 3));
    expect(tooLow).toEqual(
      expect.arrayContaining(found.map(({ range, lowestWorking }) => `${range.names} ${lowestWorking}`)),
    );
  });
  await fc.assert(property, { seed: 1 });
});

test("versions that cannot be installed together blame nothing", async () => {
  expect(await findCulprits([{ names: ["a"], versions }], async () => undefined, Boolean)).toBeUndefined();
});
