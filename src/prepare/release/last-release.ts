// Chooses the release that a package is compared with.
import semver from "semver";
import { isRecord } from "../../base/records.js";
import type { Manifest } from "../../model/package.js";

/** The highest published version at or below ours, or below it where ours is itself the published one. */
export function lastVersionOf(version: string, published: string[], isPublished: boolean): string | undefined {
  const ours = semver.parse(version);
  if (!ours) return undefined;
  const candidates = published
    .flatMap((each) => semver.parse(each) ?? [])
    .filter(
      (each) =>
        each.compare(ours) < (isPublished ? 0 : 1) && (ours.prerelease.length > 0 || each.prerelease.length === 0),
    );
  return semver.rsort(candidates)[0]?.raw;
}

/** Whether any published package could be shown to be this one. If not, the registry need not be asked. */
export function hasOwner(manifest: Manifest): boolean {
  return Boolean(repositoryOf(manifest) || manifest.name.startsWith("@") || authorOf(manifest));
}

/** A private package's name may be a stranger's on the registry. */
export function hasSameOwner(ours: Manifest, published: Manifest): boolean {
  const [own, theirs] = [ours, published].map(repositoryOf);
  if (own && theirs) return own === theirs;
  return ours.name.startsWith("@") || (authorOf(ours) !== undefined && authorOf(ours) === authorOf(published));
}

/** The host and the path, however the address is written. */
function repositoryOf({ repository }: Manifest): string | undefined {
  const url = isRecord(repository) ? repository.url : repository;
  if (typeof url !== "string" || !url.trim()) return undefined;
  return url
    .trim()
    .toLowerCase()
    .replace(/^(github|gitlab):/, "$1.com/")
    .replace(/^bitbucket:/, "bitbucket.org/")
    .replace(/^(?=[\w-]+\/[\w.-]+(#|$))/, "github.com/")
    .replace(/^([a-z+]+:\/\/)?([^@/]*@)?(www\.)?/, "")
    .replace(/^([^/:]+):(\d+\/)?/, "$1/")
    .replace(/#.*|\/(-\/)?(tree|blob)\/.*/, "")
    .replace(/(\.git)?\/*$/, "");
}

/** The name alone, since people change their addresses. */
function authorOf({ author }: Manifest): string | undefined {
  const text = isRecord(author) ? author.name : author;
  return (
    (typeof text === "string" &&
      text
        .replace(/[<(].*/s, "")
        .trim()
        .toLowerCase()) ||
    undefined
  );
}
