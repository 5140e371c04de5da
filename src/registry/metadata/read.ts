// What the host and the mirror ask of a cached packument.
import { tarballPath } from "../names.js";
import type { PublishedVersion, VersionList, VersionSummary } from "../registry.js";
import type { MetadataFile, VersionRow } from "./file.js";

/** The package whose metadata a file holds. */
export interface Origin {
  name: string;
  registry: URL;
}

export function readVersionList(file: MetadataFile, origin: Origin): VersionList {
  const [body, { tags, versions: rows }] = [file.read(0, file.bodyBytes), file.index()];
  const published = (row: VersionRow): PublishedVersion => atRegistry(parseRow(body, row), row, origin);
  const versions: VersionList["versions"] = Object.create(null);
  for (const row of rows) versions[row[0]] = new LazySummary(row, published);
  return { latest: tags.latest, tags, versions };
}

/** One version with its tarball at the mirror, and the registry's own URL for that tarball. */
export function readVersion(
  file: MetadataFile,
  origin: Origin,
  versionOrTag: string,
): { version: PublishedVersion; url: string } | undefined {
  const { tags, versions } = file.index();
  const rowOf = (wanted?: string): VersionRow | undefined => versions.findLast(([version]) => version === wanted);
  const row = rowOf(versionOrTag) ?? rowOf(tags[versionOrTag]);
  if (!row) return undefined;
  const version = JSON.parse(file.read(row[1], row[2]).toString());
  return { version: { ...version, name: origin.name, version: row[0] }, url: urlOf(row, origin) };
}

/** A tool has thousands of versions, of which a run takes one or two. */
class LazySummary implements VersionSummary {
  readonly node?: string;
  readonly deprecated: boolean;
  readonly #row: VersionRow;
  readonly #published: (row: VersionRow) => PublishedVersion;

  constructor(row: VersionRow, published: (row: VersionRow) => PublishedVersion) {
    this.node = row[3] || undefined;
    this.deprecated = row[4] === 1;
    this.#row = row;
    this.#published = published;
  }

  get dist(): PublishedVersion["dist"] {
    return this.#published(this.#row).dist;
  }
}

function parseRow(body: Buffer, [, offset, length]: VersionRow): PublishedVersion {
  return JSON.parse(body.toString("utf8", offset, offset + length));
}

function atRegistry(version: PublishedVersion, row: VersionRow, origin: Origin): PublishedVersion {
  return { ...version, dist: { ...version.dist, tarball: urlOf(row, origin) } };
}

function urlOf(row: VersionRow, { name, registry }: Origin): string {
  return row[5] ?? registry.href + tarballPath(name, row[0]);
}
