import validRange from "semver/ranges/valid.js";
import type { NodeSpec } from "../model/config.js";

export const NODE_SPEC_EXAMPLES = "22, 22.12.0, >=20, lts, lts/jod, latest or all";

const ALIASES = new Map([
  ...["latest", "node", "stable", "current"].map((word) => [word, "latest"] as const),
  ...["lts", "lts/*", "lts/latest", "lts-latest"].map((word) => [word, "lts"] as const),
  ["all", "all"],
]);

/** A Node version as people and version managers write it, in our one spelling. Undefined if it is none. */
export function parseNodeSpec(written: string): NodeSpec | undefined {
  const text = written.trim().toLowerCase();
  const alias = ALIASES.get(text);
  if (alias) return alias;
  if (/^lts[/-][a-z]+$/.test(text)) return `lts/${text.slice(4)}`;
  const plain = text.match(/^(?:node[@ -]?|prefix:|=)?v?(\d+(?:\.\d+){0,2})(?:\.[x*]){0,2}$/)?.[1];
  if (plain) return validRange(plain) ? plain : undefined;
  // To semver, "18 20" is a range that nothing satisfies. It is a list that lacks its commas.
  return /\d/.test(text) && !/^[v\d.x\s]+$/.test(text) && validRange(text) ? text : undefined;
}
