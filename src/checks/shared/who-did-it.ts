import { asInstalled } from "../../model/installed-package.js";
import type { Manifest } from "../../model/package.js";
import type { Action, InstalledPackage } from "../../model/report.js";

/** `helper 1.0.0 (through a > b)` for a dependency, by the shortest path to it. */
export function packageInWords(name: string, manifest: Manifest, installed: InstalledPackage[] = []): string {
  if (name === manifest.name) return name;
  const paths = new Map<string, string[]>(asInstalled(manifest).dependencies.map((each) => [each, []]));
  for (const [reached, through] of paths) {
    for (const next of installed.flatMap((each) => (each.name === reached ? each.dependencies : [])))
      if (!paths.has(next)) paths.set(next, [...through, reached]);
  }
  const versions = installed.flatMap((each) => (each.name === name ? each.version : []));
  const through = paths.get(name) ?? [];
  const named = `the dependency ${[name, ...versions.slice(0, versions.length === 1 ? 1 : 0)].join(" ")}`;
  return through.length > 0 ? `${named} (through ${through.join(" > ")})` : named;
}

/** `index.js:3 of helper 1.0.0, called by a`. */
export function codeInWords(
  { package: name, file, line, caller }: NonNullable<Action["code"]>,
  manifest: Manifest,
  installed?: InstalledPackage[],
): string {
  return `${file}:${line} of ${packageInWords(name, manifest, installed)}${caller ? `, called by ${caller}` : ""}`;
}
