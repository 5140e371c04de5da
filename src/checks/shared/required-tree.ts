// The packages that every consumer gets with the package, without those of peers, tools and the project itself.
import satisfies from "semver/functions/satisfies.js";
import { groupBy } from "../../base/lists.js";
import { asInstalled } from "../../model/installed-package.js";
import type { Manifest } from "../../model/package.js";
import type { InstalledPackage } from "../../model/report.js";

export interface Required {
  name: string;
  /** It is one of these. The tree does not say which, so only what holds for all of them is known. */
  copies: InstalledPackage[];
  /** The package's own dependency that leads to it. */
  through: string;
}

export function requiredBy(manifest: Manifest, installed: InstalledPackage[] = []): Required[] {
  const byName = new Map(groupBy(installed, ({ name }) => name).map((copies) => [copies[0].name, copies]));
  const needsOf = ({ dependencies, notRequired }: InstalledPackage): string[] =>
    dependencies.filter((name) => !notRequired?.includes(name));
  const found = new Map<string, Required>();
  const add = (name: string, through: string, range?: string): void => {
    const copies = byName.get(name)?.filter(({ version }) => range === undefined || satisfies(version, range)) ?? [];
    if (copies.length > 0 && !found.has(name)) found.set(name, { name, copies, through });
  };
  for (const name of needsOf(asInstalled(manifest))) add(name, name, String(manifest.dependencies?.[name]));
  for (const { copies, through } of found.values()) {
    const [first = [], ...others] = copies.map(needsOf);
    for (const name of first) if (others.every((names) => names.includes(name))) add(name, through);
  }
  return [...found.values()];
}

/** `b 2.0.0 (through a)`. */
export function inWords({ name, copies, through }: Required): string {
  return `${name} ${copies[0]?.version}${through === name ? "" : ` (through ${through})`}`;
}
