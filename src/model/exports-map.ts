// Reads `exports` as Node does, except that it keeps going where Node would throw, so that the real load can show why.
import { oncePer } from "../base/memoize.js";
import { isRecord } from "../base/records.js";

/** A file that `exports` names. */
export interface Target {
  /** As written. */
  path: string;
  conditions: string[];
}

/** By subpath. Empty when there is no `exports`. */
export function subpathsOf(exports: unknown): ReadonlyMap<string, unknown> {
  if (exports === undefined || exports === null) return new Map();
  return isRecord(exports) ? subpathsIn(exports) : new Map([[".", exports]]);
}

const subpathsIn = oncePer((exports: Record<string, unknown>): ReadonlyMap<string, unknown> => {
  const subpaths = Object.entries(exports).filter(([key]) => key.startsWith("."));
  return new Map(subpaths.length > 0 ? subpaths : [[".", exports]]);
});

/** The target under these conditions. Null where the author shut it off. */
export function pickTarget(
  value: unknown,
  active: readonly string[],
  conditions: string[] = [],
): Target | null | undefined {
  if (typeof value === "string") return { path: value, conditions };
  if (Array.isArray(value)) {
    const targets = value.flatMap((item) => pickTarget(item, active, conditions) ?? []);
    return targets.find(({ path }) => isValidTarget(path)) ?? targets[0];
  }
  if (!isRecord(value)) return null;
  for (const [condition, inner] of Object.entries(value)) {
    if (condition !== "default" && !active.includes(condition)) continue;
    const target = pickTarget(inner, active, [...conditions, condition]);
    if (target !== undefined) return target;
  }
  return undefined;
}

/** Every target under any conditions. Of a list of fallbacks, only the first that is valid is ever used. */
export function allTargets(value: unknown, conditions: string[] = []): Target[] {
  if (typeof value === "string") return [{ path: value, conditions }];
  if (Array.isArray(value)) {
    const last = value.findIndex((item) => typeof item === "string" && isValidTarget(item));
    const reachable = last < 0 ? value : [...value.slice(0, last).filter(isRecord), value[last]];
    return reachable.flatMap((item) => allTargets(item, conditions));
  }
  return isRecord(value)
    ? Object.entries(value).flatMap(([key, inner]) => allTargets(inner, [...conditions, key]))
    : [];
}

export function isValidTarget(path: string): boolean {
  return path.startsWith("./") && !/(^|[/\\])(\.\.?|node_modules)([/\\]|$)/i.test(path.slice(2));
}

/** The key that Node uses for a subpath: an exact one, or else the pattern with the longest start. */
export function keyFor(
  subpath: string,
  subpaths: ReadonlyMap<string, unknown>,
  patterns: string[],
): string | undefined {
  if (subpaths.has(subpath)) return subpath;
  return patterns
    .filter((pattern) => starOf(pattern, subpath) !== undefined)
    .sort((a, b) => b.indexOf("*") - a.indexOf("*") || b.length - a.length)[0];
}

/** What `*` stands for when the pattern matches the text. Every `*` in a pattern stands for the same. */
export function starOf(pattern: string, text: string): string | undefined {
  const parts = pattern.split("*");
  const start = parts[0]?.length ?? 0;
  const star = text.slice(start, start + (text.length - parts.join("").length) / (parts.length - 1));
  return star && parts.join(star) === text ? star : undefined;
}
