import { expect, test } from "vitest";
import { claimedEntries } from "../../../src/checks/consumers/claims.js";
import { CONSUMERS } from "../../../src/checks/consumers/table.js";
import { severityOf } from "../../../src/diagnose/policy.js";
import { choiceOf, parseConsumer } from "../../../src/model/consumers.js";

const files = ["index.js", "web.js", "bun.js"];
const loads = [{ subpath: ".", target: "index.js", method: "require", format: "commonjs" }];
const claims = (fields, written = []) =>
  CONSUMERS.flatMap((consumer) =>
    claimedEntries(consumer, { manifest: { name: "a", ...fields }, files }, loads, choiceOf(written)).map(
      ({ subpath, claim }) => `${consumer.title} ${subpath} ${claim}`,
    ),
  );

test.each([
  [{ keywords: ["browser"], module: "web.js" }, []],
  [{ browser: {} }, []],
  [{ browser: "web.js" }, ["esbuild . own", "workerd . implied"]],
  [
    { exports: { browser: "./web.js", default: "./index.js" } },
    ["esbuild . own", "Jest with jsdom . implied", "workerd . implied"],
  ],
  [{ exports: { browser: null, default: "./index.js" } }, []],
  [{ exports: { "edge-light": "./web.js", default: "./index.js" } }, ["workerd . own"]],
  [{ engines: { deno: ">=2" } }, ["Deno . engines"]],
  [{ exports: { ".": "./index.js", "./bun": "./bun.js" } }, ["Bun ./bun hinted"]],
])("%j claims", (fields, expected) => {
  expect(claims(fields)).toEqual(expected);
});

test("the user adds consumers, and none takes back all before it", () => {
  expect(claims({}, ["webpack@5.75"])).toEqual(["webpack . named"]);
  expect(claims({ browser: "web.js" }, ["vite", "none", "bun"])).toEqual(["Bun . named"]);
  expect(claims({}, ["all"])).toHaveLength(CONSUMERS.length);
  expect(["Jest", "webpack@", "chromium@140", "rollup", "all@1"].map(parseConsumer)).toEqual(["jest", ...Array(4)]);
});

test("a consumer that nobody claimed is a note, or a warning if the last release worked there", () => {
  const severity = (workedBefore, bump) => severityOf({ circumstance: "unclaimed" }, { bump, test: { workedBefore } });
  expect([severity(false, "patch"), severity(true, "patch"), severity(true, "major")]).toEqual([
    "note",
    "warning",
    "note",
  ]);
});
