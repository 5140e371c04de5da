// How the versions that differ between two trees were published.
import semver from "semver";
import type { Origin, Origins } from "../../checks/check.js";
import type { PackedPackage } from "../../model/package.js";
import type { InstalledPackage } from "../../model/report.js";
import type { RegistryClient } from "../../registry/client.js";

interface Tree {
  packed: PackedPackage;
  installed: InstalledPackage[];
}

/** The package itself counts only where it is on the registry already. The installs have fetched all that is asked here. */
export async function originsOf(
  ours: Tree,
  last: Tree,
  registry: Pick<RegistryClient, "mirroredVersion">,
): Promise<Origins[]> {
  const originOf = async (name: string, version: string): Promise<Origin | undefined> => {
    const published = await registry.mirroredVersion(name, version, "install");
    const publisher: unknown = Object(published?._npmUser).name;
    const hasProvenance = Boolean(Object(Object(published?.dist).attestations).provenance);
    return (
      published && {
        version,
        hasProvenance,
        publisher: typeof publisher === "string" ? publisher.slice(0, 100) : undefined,
      }
    );
  };
  const versionsIn = ({ packed, installed }: Tree): Pick<InstalledPackage, "name" | "version">[] => [
    ...(ours.packed.isPublished ? [packed.manifest] : []),
    ...installed.filter(({ name }) => !packed.siblings.some(({ manifest }) => manifest.name === name)),
  ];
  const before = versionsIn(last);
  const found = await Promise.all(
    versionsIn(ours).map(async ({ name, version }): Promise<Origins[]> => {
      const old = before.filter((each) => each.name === name).map((each) => each.version);
      const replaced = old.includes(version) ? null : semver.maxSatisfying(old, "*", { includePrerelease: true });
      const [now, then] = replaced ? await Promise.all([originOf(name, version), originOf(name, replaced)]) : [];
      return now && then ? [{ name, now, before: then }] : [];
    }),
  );
  return found.flat();
}
