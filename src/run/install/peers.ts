import semver from "semver";
import { optionalPeersOf } from "../../model/dependencies.js";
import type { PackedPackage } from "../../model/package.js";
import { tarballSpec } from "../../prepare/stage.js";

export type FindVersion = (name: string, range: string) => Promise<string | undefined>;

/**
 * The peers that a consumer would install, at versions that run on the project's Node. An optional one that is not
 * published is left out. A required one stays as written, so that the install fails as a consumer's would.
 */
export async function peersOf(
  { manifest, siblings }: Pick<PackedPackage, "manifest" | "siblings">,
  withOptional: boolean,
  find: FindVersion,
): Promise<Record<string, string>> {
  const optional = optionalPeersOf(manifest);
  const declared = { ...Object.fromEntries(optional.map((name) => [name, "*"])), ...manifest.peerDependencies };
  const peers = await Promise.all(
    Object.entries(declared).map(async ([name, range]) => {
      const isOptional = optional.includes(name);
      const sibling = siblings.find((each) => each.manifest.name === name);
      if (name === manifest.name || (isOptional && !withOptional)) return [];
      if (sibling) return [[name, tarballSpec(sibling)]];
      if (/^npm:/.test(range)) return [[name, range]];
      const wanted = semver.validRange(range) || /^[a-z]+$/.test(range) ? range : "*";
      const version = (await find(name, wanted)) ?? (isOptional ? undefined : wanted);
      return version === undefined ? [] : [[name, version]];
    }),
  );
  return Object.fromEntries(peers.flat());
}
