// Which version a package's repository will really publish, and which release comes before it.

import semver from "semver";
import { oncePer } from "../../base/memoize.js";
import { relativePath } from "../../base/slashes.js";
import { readManifestFields, withPlaceholders } from "../../config/manifest.js";
import { ancestors, existing } from "../../config/paths.js";
import type { Manifest } from "../../model/package.js";
import type { GitHost } from "../git.js";
import type { PackSource } from "../pack.js";
import { readChangesets } from "./changeset-files.js";
import { versionsAfter } from "./changeset-versions.js";
import { commitToolOf } from "./commit-tools.js";
import { commitsSince, releaseTags, tagsOf } from "./tags.js";

export interface PlannedRelease {
  /** What package.json would say if every version were committed. The last release is the highest one up to this. */
  current: string;
  /** The version that a tool or a tag has settled on, and which of them did. */
  next?: { version: string; by: string };
  /** A release is on its way: `next` is set, or the registry does not have package.json's version yet. */
  isPending: boolean;
}

export interface Published {
  versions: string[];
  latest?: string;
}

/** Such as `0.0.0-development`, in a repository that never commits its version. */
const PLACEHOLDER = /^0\.0\.0($|-)/;

/** `source` is absent for a tarball. With `isOverruled` the user has named the bump, so no tool's plan is read. */
export async function plannedRelease(
  { name, version: own }: Manifest,
  source: PackSource | undefined,
  { versions, latest }: Published,
  host: GitHost & { isOverruled?: boolean },
): Promise<PlannedRelease> {
  if (!semver.valid(own)) return { current: own, isPending: false };
  const folders = source ? foldersInRepository(source) : [];
  const tool = commitToolOf(folders);
  const isCommitted = !PLACEHOLDER.test(own) && tool?.commitsVersion !== false;
  // Among the packages of one repository, a tag such as v2.0.0 may be another's.
  const takesBareTags = !isCommitted || (!source?.workspace && folders.length === 1);
  const tags = source ? releaseTags(await tagsOf(source, host), name, tool, takesBareTags) : [];

  const [newest] = tags;
  if (newest?.isOnHead && !versions.includes(newest.version) && semver.gt(newest.version, own))
    return { current: newest.version, next: { version: newest.version, by: `the tag ${newest.tag}` }, isPending: true };
  const released = tags.find(({ version }) => versions.includes(version));
  const isRaised = released ? !PLACEHOLDER.test(own) && semver.gt(own, released.version) : isCommitted;
  if (isRaised && !versions.includes(own)) return { current: own, isPending: true };

  const ofRegistry = isCommitted ? undefined : (semver.valid(latest) ?? undefined);
  const current = released && semver.gte(released.version, own) ? released.version : (ofRegistry ?? own);
  if (!source || host.isOverruled) return { current, isPending: host.isOverruled === true };
  const byChangesets = changesetVersions(source.workspace ?? source).get(name);
  if (byChangesets) return { current, next: { version: byChangesets, by: "the changesets" }, isPending: true };
  const messages = tool && released?.version === current && (await commitsSince(released.tag, source, tool, host));
  const version = messages && tool.versionAfter(current, messages);
  return version ? { current, next: { version, by: tool.name }, isPending: true } : { current, isPending: false };
}

/** Whether a shallow clone would hide what is planned. */
export function needsGitHistory(source: PackSource): boolean {
  return PLACEHOLDER.test(source.manifest.version) || commitToolOf(foldersInRepository(source)) !== undefined;
}

function foldersInRepository({ folder, workspace, isFetched }: PackSource): string[] {
  const above = ancestors(folder);
  const top = above.findIndex((each) => existing(each, [".git"]).length > 0);
  return top >= 0 && !isFetched ? above.slice(0, top + 1) : [...new Set([folder, workspace?.root ?? folder])];
}

const changesetVersions = oncePer((owner: PackSource | NonNullable<PackSource["workspace"]>): Map<string, string> => {
  const [root, packages] = "root" in owner ? [owner.root, owner.packages] : [owner.folder, [owner]];
  const changesets = readChangesets(root);
  const all = "root" in owner ? [...packages, ...rootPackageOf(owner)] : packages;
  const members = all.map(({ folder, manifest }) => ({ manifest, folder: `./${relativePath(root, folder)}` }));
  return changesets ? versionsAfter(changesets, members) : new Map();
});

function rootPackageOf({ root, packages }: NonNullable<PackSource["workspace"]>): PackSource[] {
  const fields = packages.some(({ folder }) => folder === root) ? undefined : readManifestFields(root);
  return fields ? [{ folder: root, manifest: withPlaceholders(fields, root) }] : [];
}
