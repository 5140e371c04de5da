// Which kind of release is planned, which decides what a breaking change is worth.
import semver from "semver";
import { RELEASE_TYPES, type ReleaseType } from "../../model/names.js";
import type { Bump } from "../../model/report.js";

/** `major` stands for any release that a caret range on the last one would not take. */
export function bumpOf(last: string, ours: string, planned: ReleaseType | undefined): Bump {
  const [from, to] = [semver.parse(last), semver.parse(ours)];
  if (!from || !to) return planned ?? "unknown";
  const isRaised = to.compare(from) > 0;
  if (!isRaised && !planned) return "unknown";
  // A prerelease promises nothing to the next.
  if (from.prerelease.length > 0) return "major";
  const type = isRaised ? (RELEASE_TYPES.findLast((part) => to[part] !== from[part]) ?? "patch") : (planned ?? "patch");
  return from.major === 0 && (type === "minor" || from.minor === 0) ? "major" : type;
}

export function highestOf(types: unknown[]): ReleaseType | undefined {
  return RELEASE_TYPES.findLast((type) => types.includes(type));
}
