// A version as a lockfile has it: the same bytes, and the same versions of all that it needs.
import { createHash } from "node:crypto";
import fs from "node:fs/promises";
import semver from "semver";
import { PkgtestError } from "../../base/errors.js";
import { groupBy } from "../../base/lists.js";
import type { Locked } from "../../locks/locked-versions.js";
import { dependenciesOf, isPackageName } from "../../model/dependencies.js";
import { withoutLogin } from "../../model/git-url.js";
import type { Manifest, Tarball } from "../../model/package.js";
import { fetchPublished } from "../../prepare/published.js";
import type { RegistryClient } from "../../registry/client.js";
import { integrityOf } from "../../registry/integrity.js";

const BY_HAND = "Review it by hand, or give its tarball to pkgtest review.";

/** Only the user's own registries are asked, whatever address the lockfile gives. */
export async function fetchLocked(
  { name, version, integrity, url, elsewhere }: Locked,
  registry: RegistryClient,
): Promise<Tarball> {
  if (elsewhere !== undefined)
    throw new PkgtestError(`It comes from ${withoutLogin(elsewhere)}, which is no registry.`, BY_HAND);
  if (!isPackageName(name) || !semver.valid(version))
    throw new PkgtestError("That is no package's name and version.", BY_HAND);
  const tarball = await fetchPublished(`${name}@${version}`, registry);
  if (tarball.manifest.name !== name)
    throw new PkgtestError(`Its tarball holds a package called ${tarball.manifest.name}.`, BY_HAND);
  const wanted = integrityOf({ tarball: "", integrity });
  if (
    wanted &&
    !wanted.digests.includes(
      createHash(wanted.algorithm)
        .update(await fs.readFile(tarball.path))
        .digest("hex"),
    )
  )
    throw new PkgtestError("The registry's tarball does not have the hash that is in the lockfile.", BY_HAND);
  if (!wanted && url) {
    const address = URL.canParse(url) ? new URL(url) : undefined;
    const isOwn =
      registry.urls.some(({ host }) => host === address?.host) &&
      decodeURIComponent(address?.pathname ?? "").includes(`/${name}/`) &&
      url.includes(version);
    if (!isOwn)
      throw new PkgtestError(`The lockfile takes it from ${withoutLogin(url)}, and has no hash for it.`, BY_HAND);
  }
  return { ...tarball, isPublished: true };
}

/** By name, the locked versions of what a package needs at any depth, the highest first. */
export async function pinsFor(
  manifest: Manifest,
  lockfile: Locked[],
  registry: RegistryClient,
): Promise<Record<string, string[]>> {
  const locked = new Map(
    groupBy(
      lockfile.filter(({ elsewhere, version }) => !elsewhere && semver.valid(version)),
      ({ name }) => name,
    ).map((same) => [same[0].name, semver.rsort([...new Set(same.map(({ version }) => version))])]),
  );
  const pins = new Map<string, Set<string>>();
  const follow = async (owner: Manifest | undefined): Promise<void> => {
    const next = (owner ? dependenciesOf(owner) : []).flatMap(({ name, range }) => {
      const version =
        name === manifest.name || !isPackageName(name)
          ? undefined
          : locked.get(name)?.find((each) => semver.satisfies(each, range));
      if (!version || pins.get(name)?.has(version)) return [];
      pins.set(name, new Set([...(pins.get(name) ?? []), version]));
      return [registry.mirroredVersion(name, version, "install")];
    });
    await Promise.all(next.map(async (each) => follow(await each)));
  };
  await follow(manifest);
  return Object.fromEntries(
    [...pins].sort(([a], [b]) => (a < b ? -1 : 1)).map(([name, versions]) => [name, semver.rsort([...versions])]),
  );
}
