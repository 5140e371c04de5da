import semver from "semver";
import { memoize } from "../../base/memoize.js";
import { MB } from "../../base/units.js";
import { dependenciesOf, optionalPeersOf } from "../../model/dependencies.js";
import type { PackedPackage } from "../../model/package.js";
import type { ProjectSpec } from "../../model/project.js";
import { wantsOptionalPeers } from "../../model/variants.js";
import { readable } from "../../prepare/readable.js";
import { tarballSpec } from "../../prepare/stage.js";
import type { Trial } from "../trial/trial.js";

const LARGEST = 32 * MB;

export type FindVersion = (name: string, range: string) => Promise<string | undefined>;

/**
 * The peers that a consumer would install, at versions that run on the project's Node. An optional one that is not
 * published is left out. A required one stays as written, so that the install fails as a consumer's would.
 */
export async function peersOf(
  { manifest, siblings, pins }: Pick<PackedPackage, "manifest" | "siblings" | "pins">,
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
      const pinned =
        pins && Object.hasOwn(pins, name) ? pins[name]?.find((each) => semver.satisfies(each, wanted)) : undefined;
      // Whoever has the lockfile has no optional peer that is not in it.
      if (pins && isOptional && !pinned) return [];
      const version = pinned ?? (await find(name, wanted)) ?? (isOptional ? undefined : wanted);
      return version === undefined ? [] : [[name, version]];
    }),
  );
  return Object.fromEntries(peers.flat());
}

/** Where nothing in the tree can load them, as with a peer that only states a range for TypeScript, the main project alone has them. */
export async function wouldHaveOptionalPeers(
  project: ProjectSpec,
  release: PackedPackage,
  source: Trial["source"],
): Promise<boolean> {
  if (!wantsOptionalPeers(project)) return false;
  return (
    project.isMain !== false || source.kind !== "fresh" || source.lock !== undefined || mayLoadOptionalPeers(release)
  );
}

const mayLoadOptionalPeers = memoize(
  (release: PackedPackage) => release.integrity,
  async (release) => {
    const optional = optionalPeersOf(release.manifest);
    if (optional.length === 0 || dependenciesOf(release.manifest).some(({ name }) => !optional.includes(name)))
      return true;
    const isCode = (file: string): boolean => file !== "package.json" && !/\.(md|map|txt)$/i.test(file);
    const texts = [...(await readable(release).read(isCode, LARGEST)).values()];
    // An `@types` package is never named.
    const isNamed = (name: string): boolean =>
      name.startsWith("@types/") ||
      texts.some((text) => text.length === LARGEST || [..."\"'`"].some((quote) => text.includes(quote + name)));
    return optional.some(isNamed);
  },
);
