// What older Nodes lack. scripts/write-node-features.mjs writes the lists, each name with the range of Nodes that have it.
import satisfies from "semver/functions/satisfies.js";
import minVersion from "semver/ranges/min-version.js";
import features from "./node-features.json" with { type: "json" };
import { isLongLived } from "./node-lines.js";

export const HAS_REQUIRE_ESM = "^20.19 || >=22.12";

export const NEWER_GLOBALS: ReadonlyMap<string, string> = new Map(Object.entries(features.globals));

/** A name with no owner is one of any array or string. */
export const NEWER_METHODS: ReadonlyMap<string, string> = new Map(Object.entries(features.methods));

/** Those that can be told by their name in code. Many libraries have an `at` or a `findLast` of their own. */
export const TELLING_METHODS: ReadonlySet<string> = new Set(
  [...NEWER_METHODS.keys()].filter((name) => /\.|^(to|is)[A-Z]/.test(name)),
);

/** Whether the feature is known, and this Node is not among those that have it. */
export function lacks(node: string, range: string | undefined): range is string {
  return range !== undefined && !satisfies(node, range);
}

/** The first long-lived Node that has a feature: "22", or "16.9". */
export function firstNodeIn(range: string): string {
  const { major = 0, minor = 0 } = minVersion(range) ?? {};
  return !isLongLived(major) ? String(major + 1) : minor > 0 ? `${major}.${minor}` : String(major);
}
