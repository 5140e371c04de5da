import semver from "semver";
import { dependenciesOf } from "../model/dependencies.js";
import type { Manifest } from "../model/package.js";

/**
 * The workspace packages that installing this one brings in, directly or not. A private one is left out, since
 * consumers could not get it either, and so is one whose range asks for some other version.
 */
export function siblingsOf<Member extends { manifest: Manifest }>(manifest: Manifest, members: Member[]): Member[] {
  const found = new Set<Member>();
  const waiting = [manifest];
  for (const dependent of waiting) {
    for (const { name, range } of dependenciesOf(dependent)) {
      const member = members.find((each) => each.manifest.name === name);
      if (!member || found.has(member) || member.manifest.private || name === manifest.name) continue;
      if (!range.startsWith("workspace:") && !admitsVersion(range, member.manifest.version)) continue;
      found.add(member);
      waiting.push(member.manifest);
    }
  }
  return [...found];
}

/** A packed manifest that still says `workspace:` is broken for consumers, and an override would hide that. */
export function isUnpublishable(name: string, manifests: Manifest[]): boolean {
  return manifests.flatMap(dependenciesOf).some((each) => each.name === name && !semver.validRange(each.range));
}

function admitsVersion(range: string, version: string): boolean {
  return semver.satisfies(version, range, { includePrerelease: true });
}
