import semver from "semver";
import type { Manifest } from "../model/package.js";

const CONSUMED = ["dependencies", "optionalDependencies", "peerDependencies"] as const;

/**
 * The workspace packages that installing this one brings in, directly or not. A private one is left out, since
 * consumers could not get it either, and so is one whose range asks for some other version.
 */
export function siblingsOf<Member extends { manifest: Manifest }>(manifest: Manifest, members: Member[]): Member[] {
  const found = new Set<Member>();
  const waiting = [manifest];
  for (const dependent of waiting) {
    for (const [name, range] of CONSUMED.flatMap((field) => Object.entries(dependent[field] ?? {}))) {
      const member = members.find((each) => each.manifest.name === name);
      if (!member || found.has(member) || member.manifest.private || name === manifest.name) continue;
      if (!String(range).startsWith("workspace:") && !admitsVersion(range, member.manifest.version)) continue;
      found.add(member);
      waiting.push(member.manifest);
    }
  }
  return [...found];
}

/** A packed manifest that still says `workspace:` is broken for consumers, and an override would hide that. */
export function isUnpublishable(name: string, manifests: Manifest[]): boolean {
  return manifests.some((manifest) =>
    CONSUMED.some((field) => manifest[field]?.[name] !== undefined && !semver.validRange(manifest[field][name])),
  );
}

function admitsVersion(range: string, version: string): boolean {
  return semver.satisfies(version, range, { includePrerelease: true });
}
