import { describe, expect, test } from "vitest";
import { lineNamed } from "../../../src/model/node-lines.js";
import { pickVersion } from "../../../src/plan/catalog.js";
import { catalogOf, nodesOn } from "../../support/plans.js";

const nodes = nodesOn("2026-12-01");

describe("the default Node versions", () => {
  const defaults = (engines, pins = [], on = nodes) =>
    [...on.defaults(engines, pins)].map((pair) => pair.join(" ").trim()).join(", ");
  const MAINTAINED = "22.24.0 maintained, 24.24.0 maintained, 26.15.1";

  test.each([
    [undefined, `18.20.8 oldest, ${MAINTAINED}`],
    [">=12", `16.20.2 lowest, 18.20.8 oldest, ${MAINTAINED}`],
    [">=20 <25", "20.1.0 lowest, 20.20.2 oldest, 22.24.0 maintained, 24.24.0"],
    ["^18.17.0 || >=20.5 <=22.12", "18.17.0 lowest, 18.20.8 oldest, 22.12.0"],
    [">=21", `21.7.3 oldest, ${MAINTAINED}`],
    ["25.x", "25.9.0"],
    ["16.x", "16.20.2"],
    ["not a range", `18.20.8 oldest, ${MAINTAINED}`],
    ["0.10.x", `18.20.8 oldest, ${MAINTAINED}`],
  ])("engines %s", (engines, expected) => expect(defaults(engines)).toBe(expected));

  test("a line leaves them at the end of its life", () => {
    expect(defaults(undefined, [], nodesOn("2027-05-01"))).toBe("18.20.8 oldest, 24.24.0 maintained, 26.15.1");
  });

  test("a pin joins them only if engines admits it", () => {
    const pins = ["22", "18", "lts/iron"].map((spec) => ({ spec, file: ".nvmrc" }));
    expect(defaults(">=20.20 <25", pins)).toBe("20.20.2 oldest, 22.24.0 pinned, 24.24.0");
  });
});

test("a codename that is newer than pkgtest is known by its first letter", () => {
  expect(["argon", "jod", "lithium", "m", "n"].map(lineNamed)).toEqual([4, 22, 26, 27, 28]);
});

describe("named Node versions", () => {
  test.each([
    [["20.10"], ["20.10.0"]],
    [["20.1"], ["20.1.0"]],
    [["latest", "lts", "26"], ["26.15.1"]],
    [
      ["lts/jod", "16"],
      ["16.20.2", "22.24.0"],
    ],
    [["all"], ["20.20.2", "22.24.0", "24.24.0", "26.15.1"]],
  ])("%j", (specs, expected) => expect(nodes.resolve(specs, ">=20")).toEqual(expected));

  test("a line is not LTS before the end of October", () => {
    expect(nodesOn("2026-09-01").resolve(["lts"], undefined)).toEqual(["24.24.0"]);
  });

  test.each(["99", "14", "lts/unobtainium"])("%s is an error", (spec) => {
    expect(() => nodes.resolve([spec], undefined)).toThrow(`matches "${spec}"`);
  });
});

describe("a tool's version", () => {
  const versions = {
    "10.0.0": { node: ">=18" },
    "10.1.0": { node: ">=18", deprecated: true },
    "11.0.0": { node: ">=22" },
    "12.0.0": { node: ">=18" },
    "13.0.0-rc.1": {},
  };
  const catalog = { ...catalogOf(versions, "11.0.0"), tags: { next: "13.0.0-rc.1" } };

  test.each([
    ["*", "24.0.0", { version: "11.0.0" }],
    ["*", "18.0.0", { version: "10.0.0" }],
    ["11", "18.0.0", { version: "11.0.0", needsNode: ">=22" }],
    ["10.1.0", "18.0.0", { version: "10.1.0" }],
    ["12", "18.0.0", { version: "12.0.0" }],
    ["next", "18.0.0", { version: "13.0.0-rc.1" }],
    ["99", "18.0.0", undefined],
    ["constructor", "18.0.0", undefined],
  ])("%s on Node %s", (wanted, node, expected) => expect(pickVersion(catalog, wanted, node)).toEqual(expected));
});

test("a prerelease is picked only by a range or a tag that admits it, whatever was asked before", () => {
  const versions = { "1.0.0": {}, "1.1.0+build-7": {}, "2.0.0-rc.1": {} };
  const catalog = { versions, tags: { next: "2.0.0-rc.1" } };
  const picked = ["^1", ">=2.0.0-rc.0", "*", "next", "^2"].map((range) => pickVersion(catalog, range, "22.0.0"));
  expect(picked.map((pick) => pick?.version)).toEqual([
    "1.1.0+build-7",
    "2.0.0-rc.1",
    "1.1.0+build-7",
    "2.0.0-rc.1",
    undefined,
  ]);
});
