// The versions that `changeset version` would write. Changesets' own library needs a newer Node than pkgtest does.
import picomatch from "picomatch";
import semver from "semver";
import { dependenciesOf } from "../../model/dependencies.js";
import type { ReleaseType } from "../../model/names.js";
import type { Manifest } from "../../model/package.js";
import { highestOf } from "./bump.js";
import type { Changesets } from "./changeset-files.js";

export interface Member {
  manifest: Manifest;
  /** From the workspace's root, as `./packages/core`. */
  folder: string;
}

/** By name, for each package that will be released. */
export function versionsAfter({ bumps, fixed, linked, ignore, pre }: Changesets, all: Member[]): Map<string, string> {
  const ignored = named(ignore, all);
  const members = all.filter((member) => !ignored.includes(member) && semver.valid(member.manifest.version));
  const groups = [
    ...fixed.map((patterns) => ({ members: named(patterns, members), isFixed: true })),
    ...linked.map((patterns) => ({ members: named(patterns, members), isFixed: false })),
  ];
  const types = new Map<Member, ReleaseType>();
  /** Gives whether that changed anything. */
  const raise = (member: Member, type: unknown): boolean => {
    const [before, after] = [types.get(member), highestOf([types.get(member), type])];
    if (after) types.set(member, after);
    return after !== before;
  };
  const versionOf = (member: Member): string => {
    const group = groups.find((each) => each.members.includes(member))?.members ?? [member];
    const [highest = ""] = semver.rsort(group.map(({ manifest }) => manifest.version));
    const version = semver.inc(highest, types.get(member) ?? "patch");
    const numbers = group.map(({ manifest }) => Number(semver.prerelease(manifest.version)?.[1] ?? -1) || 0);
    return pre && !pre.isExiting ? `${version}-${pre.tag}.${Math.max(...numbers) + 1}` : String(version);
  };
  const byName = new Map(members.map((member) => [member.manifest.name, member]));
  const isLeftBehind = ({ manifest }: Member): boolean =>
    dependenciesOf(manifest).some(({ name, range }) => {
      const other = byName.get(name);
      if (!other || !types.has(other)) return false;
      const published = rangeWhenPublished(range, other.manifest.version);
      return semver.satisfies(other.manifest.version, published) && !semver.satisfies(versionOf(other), published);
    });

  for (const member of members) {
    for (const { target, type } of bumps)
      if (target === member.manifest.name || target === member.folder) raise(member, type);
    if (pre?.isExiting && semver.prerelease(member.manifest.version)) raise(member, "patch");
  }
  for (let hasChanged = true; hasChanged; ) {
    const ofDependents = members.filter(isLeftBehind).map((member) => raise(member, "patch"));
    const ofGroups = groups.flatMap(({ members: group, isFixed }) => {
      const type = highestOf(group.map((member) => types.get(member)));
      return group.filter((member) => isFixed || types.has(member)).map((member) => raise(member, type));
    });
    hasChanged = [...ofDependents, ...ofGroups].includes(true);
  }
  return new Map([...types.keys()].map((member) => [member.manifest.name, versionOf(member)]));
}

/** A later pattern that starts with `!` takes back what earlier ones matched. */
function named(patterns: string[], members: Member[]): Member[] {
  const tests = patterns.map((pattern) => {
    const glob = pattern.replace(/^!/, "");
    const matches = glob ? picomatch(glob) : () => false;
    return {
      isKept: glob === pattern,
      has: ({ manifest, folder }: Member) => glob === folder || matches(manifest.name),
    };
  });
  return members.filter((member) => tests.findLast(({ has }) => has(member))?.isKept);
}

function rangeWhenPublished(range: string, version: string): string {
  const rest = range.replace(/^workspace:/, "");
  if (rest === range) return range;
  if (rest === "^" || rest === "~") return rest + version;
  return rest !== "*" && semver.validRange(rest) ? rest : version;
}
