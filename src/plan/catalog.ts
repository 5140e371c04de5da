import semver from "semver";

/** The published versions of one package. */
export interface Catalog {
  latest?: string;
  tags: Record<string, string>;
  versions: Record<string, { node?: string; deprecated?: boolean }>;
}

export interface Pick {
  version: string;
  /** Its `engines.node`, where that does not admit the Node that was asked for. */
  needsNode?: string;
}

const [sortedReleases, sortedAll] = [new WeakMap<Catalog, semver.SemVer[]>(), new WeakMap<Catalog, semver.SemVer[]>()];

/** Most versions of a tool are nightly builds, which are not worth sorting for a range that admits no prerelease. */
export function newestFirst(catalog: Catalog, range?: semver.Range): semver.SemVer[] {
  const withPrereleases =
    range?.set.flat().some(({ value }) => value.includes("-") && !/^<\d[\d.]*-0$/.test(value)) ?? true;
  const sorted = withPrereleases ? sortedAll : sortedReleases;
  const versions =
    sorted.get(catalog) ??
    Object.keys(catalog.versions)
      .filter((version) => withPrereleases || !/^[^+]*-/.test(version))
      .flatMap((version) => semver.parse(version) ?? [])
      .sort((a, b) => b.compare(a));
  sorted.set(catalog, versions);
  return versions;
}

/**
 * The newest version in a range or under a tag that runs on a Node. As in npm, one that is deprecated or beyond the
 * `latest` tag is taken only where nothing else fits.
 */
export function pickVersion(catalog: Catalog, wanted: string, node: string): Pick | undefined {
  const text = semver.validRange(wanted) ?? (Object.hasOwn(catalog.tags, wanted) ? catalog.tags[wanted] : undefined);
  if (text === undefined) return undefined;
  const range = new semver.Range(text);
  const latest = semver.parse(catalog.latest);
  let best: (Pick & { faults: number }) | undefined;
  for (const candidate of newestFirst(catalog, range)) {
    if (!range.test(candidate)) continue;
    const { node: engines, deprecated } = catalog.versions[candidate.raw] ?? {};
    const runs = typeof engines !== "string" || !semver.validRange(engines) || semver.satisfies(node, engines);
    const faults = (runs ? 0 : 4) + (deprecated ? 2 : 0) + (latest && candidate.compare(latest) > 0 ? 1 : 0);
    if (!best || faults < best.faults) best = { version: candidate.raw, needsNode: runs ? undefined : engines, faults };
    if (faults === 0) break;
  }
  return best && { version: best.version, needsNode: best.needsNode };
}
