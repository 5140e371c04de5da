// Which release the flags, the config and the registry name as the one to compare with.

import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import semver from "semver";
import { PkgtestError } from "../../base/errors.js";
import type { Manifest } from "../../model/package.js";
import type { PlannedComparison } from "../../plan/plan-file.js";
import { fetchPublished } from "../../prepare/published.js";
import { hasOwner, hasSameOwner, lastVersionOf } from "../../prepare/release/last-release.js";
import type { PlannedRelease, Published } from "../../prepare/release/planned.js";
import { findSources, isFolder, type Source } from "../../prepare/sources.js";
import { MayBeHiddenError } from "../../registry/npmrc/addresses.js";
import type { Registry } from "../../registry/registry.js";
import type { Invocation, Subject } from "../subjects.js";

/** The comparison is an extra, so a run whose installs are all cached does not wait out a registry that is down. */
const PATIENCE_MS = 45_000;
const HOW = "Give --compare a version, name@version, a tarball, a folder, auto or none.";

/** What `compare` asks for: `auto`, `none`, a version, `name@version`, or an absolute path. */
export function wantedFor({ config }: Subject, flag: string | undefined, cwd: string): string {
  if (flag === undefined) return config.compare;
  const isPath = !["auto", "none"].includes(flag) && !semver.valid(flag) && fs.existsSync(path.resolve(cwd, flag));
  return isPath ? path.resolve(cwd, flag) : flag;
}

/** As the registry lists them now. */
export async function publishedVersionsOf(name: string, registry: Registry): Promise<Published> {
  const waiting = new AbortController();
  const tooLong = sleep(PATIENCE_MS, undefined, { signal: waiting.signal, ref: false }).then(() => {
    throw new PkgtestError(`The registry did not list the versions of ${name} in time.`, "Run again.");
  });
  const list = await Promise.race([registry.versions(name, { fresh: true }), tooLong]).finally(() => waiting.abort());
  return { versions: Object.keys(list?.versions ?? {}), latest: list?.latest };
}

/** The versions of the package's name. Undefined where none of them could be shown to be its own. */
export async function ownVersionsOf({ manifest, source }: Subject, registry: Registry): Promise<Published | undefined> {
  if (!isPublished(source) && !hasOwner(manifest)) return undefined;
  return publishedVersionsOf(manifest.name, registry).catch((error: unknown) => {
    // A package that is meant to be public is hidden from nobody, so this is its first release.
    if (error instanceof MayBeHiddenError && Object(manifest.publishConfig).access === "public") return undefined;
    throw error;
  });
}

export async function releasePlanOf(
  { manifest, source }: Pick<Subject, "manifest" | "source">,
  published: Published,
  invocation: Invocation,
): Promise<PlannedRelease> {
  if (isPublished(source)) return { current: manifest.version, isPending: false };
  const { plannedRelease } = await import("../../prepare/release/planned.js");
  const host = { ...invocation, isOverruled: invocation.options.release !== undefined };
  return plannedRelease(manifest, isFolder(source) ? source : undefined, published, host);
}

/** Undefined for a first release. The release that ends a row of prereleases is held against the last one before them. */
export function lastVersionFor(
  source: Source,
  { current, next }: PlannedRelease,
  { versions }: Published,
): string | undefined {
  const isStable = next !== undefined && !semver.prerelease(next.version);
  const candidates = versions.filter((version) => !isStable || !semver.prerelease(version));
  return lastVersionOf(current, candidates, isPublished(source));
}

function isPublished(source: Source): boolean {
  return !isFolder(source) && source.isPublished === true;
}

/** What a plan file fixes, so that a release between two shards does not part them. */
export async function plannedComparison(
  subjects: Subject[],
  registry: Registry,
  invocation: Invocation,
): Promise<PlannedComparison> {
  const flag = invocation.options.compare;
  const lastOf = async (subject: Subject): Promise<string | undefined> => {
    const published = await ownVersionsOf(subject, registry);
    return published && lastVersionFor(subject.source, await releasePlanOf(subject, published, invocation), published);
  };
  // Where the registry does not answer now, each shard asks it again.
  const rows = await Promise.all(
    subjects
      .filter(({ config }) => (flag ?? config.compare) === "auto")
      .map((subject) =>
        lastOf(subject).then(
          (version) => [[subject.manifest.name, version ?? null]],
          () => [],
        ),
      ),
  );
  return { flag, versions: Object.fromEntries(rows.flat()) };
}

/** Undefined where the package of that name is a stranger's. */
export async function fetchLast(
  { manifest, source }: Subject,
  version: string,
  registry: Registry,
): Promise<Source | undefined> {
  const last = await fetchPublished(`${manifest.name}@${version}`, registry);
  const isOurs = isPublished(source) || hasSameOwner(manifest, last.manifest);
  return isOurs ? last : undefined;
}

/** One that the user named. In a workspace, a name or a folder may be meant for other packages than this one. */
export async function findNamed(
  wanted: string,
  { name }: Manifest,
  isOneOfMany: boolean,
  registry: Registry,
): Promise<Source | undefined> {
  const isPath = path.isAbsolute(wanted);
  if (isPath && !fs.existsSync(wanted)) throw new PkgtestError(`There is nothing at ${wanted} to compare with.`, HOW);
  const target = isPath || wanted.lastIndexOf("@") > 0 ? wanted : `${name}@${wanted}`;
  if (!isPath && !target.startsWith(`${name}@`) && isOneOfMany) return undefined;
  const request = { cwd: path.parse(process.cwd()).root, target, workspaces: [], registry: async () => registry };
  const sources = await findSources(request).catch((error: unknown) => {
    throw error instanceof PkgtestError
      ? new PkgtestError(
          `Cannot compare with ${wanted}. ${error.message}`,
          error.hint.includes("--package") ? HOW : error.hint,
        )
      : error;
  });
  const found = sources.find(({ manifest }) => manifest.name === name);
  const unpackable = !found && sources.filter(isFolder)[0]?.unpackable;
  if (unpackable) throw new PkgtestError(`Cannot compare with ${wanted}. ${unpackable.message}`, HOW);
  if (found || isOneOfMany) return found && (isFolder(found) ? { ...found, siblings: [] } : found);
  throw new PkgtestError(`${wanted} is ${sources[0]?.manifest.name}, and the package under test is ${name}.`, HOW);
}
