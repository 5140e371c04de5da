// Turns a registry's packument into the one that the mirror serves.
//
// The registry is always asked for full metadata: npm and Yarn ask for it anyway, and the abbreviated form lacks `libc`,
// `time` and `scripts`, which some managers act on. One download, cut down here, then serves every manager.
import { isRecord, stringsOf } from "../../base/records.js";
import { GB } from "../../base/units.js";
import { installScriptsOf } from "../../model/install-scripts.js";
import { MIRROR_URL } from "../../model/sandbox-paths.js";
import type { Append } from "../cache-folder.js";
import type { MetadataForm } from "../client.js";
import { isVersionOrTag, tarballPath } from "../names.js";
import type { MetadataIndex, VersionRow } from "./file.js";
import { splitPackument } from "./split.js";

const PACKUMENT_FIELDS = new Set(["dist-tags", "modified", "time"]);
const VERSION_FIELDS = new Set([
  ...["name", "version", "deprecated", "bin", "directories", "engines", "os", "cpu", "libc", "license", "funding"],
  ...["dependencies", "optionalDependencies", "peerDependencies", "acceptDependencies"],
  ...["bundleDependencies", "bundledDependencies", "peerDependenciesMeta", "dependenciesMeta"],
  ...["_hasShrinkwrap", "hasInstallScript", "gypfile", "config", "_npmUser"],
]);
const DIST_FIELDS = new Set(["integrity", "shasum", "signatures", "attestations"]);
const LARGEST_PACKUMENT = GB;

export async function rewritePackument(
  upstream: AsyncIterable<Buffer>,
  { name, form, registry }: { name: string; form: MetadataForm; registry: URL },
  append: Append,
): Promise<MetadataIndex> {
  const versions: VersionRow[] = [];
  const others = new Map<string, unknown>();
  let parts = [`{"name":${JSON.stringify(name)},"versions":{`];
  let offset = Buffer.byteLength(parts.join(""));

  for await (const members of splitPackument(upstream)) {
    for (const { key, value, isVersion } of members) {
      if (!isVersion) {
        if (key !== "name" && key !== "versions" && (form === "full" || PACKUMENT_FIELDS.has(key)))
          others.set(key, value);
      } else if (isRecord(value) && isVersionOrTag(key)) {
        const { tarball, ...dist } = isRecord(value.dist) ? value.dist : {};
        const path = tarballPath(name, key);
        const mirrored = { ...(form === "full" ? dist : only(dist, DIST_FIELDS)), tarball: MIRROR_URL + path };
        const json = JSON.stringify({ ...(form === "full" ? value : forInstall(value)), dist: mirrored });
        const label = `${versions.length > 0 ? "," : ""}"${key}":`;
        const length = Buffer.byteLength(json);
        const row: VersionRow = [
          key,
          offset + label.length,
          length,
          stringsOf(value.engines).node ?? "",
          value.deprecated ? 1 : 0,
        ];
        if (typeof tarball === "string" && tarball !== registry.href + path) row.push(tarball);
        versions.push(row);
        parts.push(label, json);
        offset += label.length + length;
      }
    }
    if (offset > LARGEST_PACKUMENT) throw new Error("its answer is over the limit of 1 GB");
    if (parts.length > 0) await append(Buffer.from(parts.join("")));
    parts = [];
  }

  // An unpublished package has only its times. An answer with none of these is a portal's or a proxy's.
  if (versions.length === 0 && !others.has("time") && !others.has("dist-tags")) {
    throw new Error("its answer is not a package's metadata");
  }
  const tags = stringsOf(others.get("dist-tags"));
  const modified = others.get("modified") ?? stringsOf(others.get("time")).modified;
  const rest = JSON.stringify({ ...Object.fromEntries(others), "dist-tags": tags, modified });
  await append(Buffer.from(`},${rest.slice(1)}`));
  return { tags, versions };
}

function forInstall(version: Record<string, unknown>): Record<string, unknown> {
  const kept = only(version, VERSION_FIELDS);
  if (!version.scripts) return kept;
  const scripts = stringsOf(version.scripts);
  const atInstall = installScriptsOf({ scripts }, false);
  // Yarn Berry gives node-gyp to a package that mentions it in any script.
  const read = Object.entries(scripts).filter(
    ([event, command]) => Object.hasOwn(atInstall, event) || /node-gyp|prebuild-install/.test(command),
  );
  if (read.length > 0) kept.scripts = Object.fromEntries(read);
  if (Object.keys(atInstall).length > 0) kept.hasInstallScript = true;
  return kept;
}

function only(record: Record<string, unknown>, fields: Set<string>): Record<string, unknown> {
  const kept: Record<string, unknown> = {};
  for (const field in record) if (fields.has(field)) kept[field] = record[field];
  return kept;
}
