import { expect, test } from "vitest";
import { needsIn } from "../../../src/checks/shared/needs.js";

const names = (source, format) => needsIn(source, format).map(({ name }) => name);

test.each([
  ['exports.f = () => require("a");', "commonjs", ["a"]],
  ['#!/usr/bin/env node\nif (x) return;\nimport("./b.js");', "commonjs", ["./b.js"]],
  ['try { f(); } catch { require("a"); }', "commonjs", ["a"]],
  ['try { require("a"); } finally {}', "commonjs", ["a"]],
  ['import("a").then(f);', "commonjs", ["a"]],
  ['export * from "a"; import "b";', "esm", ["a", "b"]],
  ["export const f = () => join(__dirname, x);", "esm", ["__dirname"]],
  ['export const f = () => require("a");', "esm", ["require", "a"]],
  ["f = (list) => Object.groupBy(list.toSorted(), g);", "commonjs", ["toSorted", "Object.groupBy"]],
])("%s needs something", (source, format, expected) => {
  expect(names(source, format)).toEqual(expected);
});

test.each(
  [
    ['try { require("a"); } catch {}', "commonjs"],
    ['import("a").then(f).catch(g); import("b").then(f, g);', "commonjs"],
    ['define(function (require) { require("./inner"); });', "commonjs"],
    ['// require("a")\nconst text = `require("b")`; other.require("c"); require(name);', "commonjs"],
    ["exports.here = () => __dirname;", "commonjs"],
    ["const __dirname = f(); export const g = () => __dirname;", "esm"],
    ['export const here = typeof __dirname === "string" ? __dirname : f();', "esm"],
    ["const { require } = f(); export const g = (name) => require(name);", "esm"],
    ["f = (list) => (list.toSorted ? list.toSorted() : g(list));", "commonjs"],
    ["f = (list) => list.toSorted?.();", "commonjs"],
    ["class List { toSorted() {} } f = (list) => list.toSorted();", "commonjs"],
    ["define(Map, { groupBy: f }); g(() => Map.groupBy(a, b));", "commonjs"],
    ["f = (lodash) => lodash.groupBy();", "commonjs"],
    ['require("a"); <not javascript>', "commonjs"],
    [`require("a"); x = ${"[".repeat(100_000)}`, "commonjs"],
  ].map(([source, format]) => [source.slice(0, 80), source, format]),
)("%s needs nothing", (_, source, format) => {
  expect(names(source, format)).toEqual([]);
});
