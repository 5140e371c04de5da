// Which release the flags, the config and the registry name as the one to compare with.

import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import semver from "semver";
import { PkgtestError } from "../../base/errors.js";
import type { Manifest } from "../../model/package.js";
import type { PlannedComparison } from "../../plan/plan-file.js";
import { hasOwner, hasSameOwner, lastVersionOf } from "../../prepare/last-release.js";
import { fetchPublished } from "../../prepare/published.js";
import { findSources, isFolder, type Source } from "../../prepare/sources.js";
import type { Registry } from "../../registry/registry.js";
import type { Subject } from "../subjects.js";

/** The comparison is an extra, so a run whose installs are all cached does not wait out a registry that is down. */
const PATIENCE_MS = 45_000;
const HOW = "Give --compare a version, name@version, a tarball, a folder, auto or none.";

/** What `compare` asks for: `auto`, `none`, a version, `name@version`, or an absolute path. */
export function wantedFor({ config }: Subject, flag: string | undefined, cwd: string): string {
  if (flag === undefined) return config.compare;
  const isPath = !["auto", "none"].includes(flag) && !semver.valid(flag) && fs.existsSync(path.resolve(cwd, flag));
  return isPath ? path.resolve(cwd, flag) : flag;
}

/** From the registry's list as it is now. Undefined for a first release. */
export async function lastVersionFor({ manifest, source }: Subject, registry: Registry): Promise<string | undefined> {
  const isPublished = !isFolder(source) && source.isPublished === true;
  if (!isPublished && !hasOwner(manifest)) return undefined;
  const waiting = new AbortController();
  const tooLong = sleep(PATIENCE_MS, undefined, { signal: waiting.signal, ref: false }).then(() => {
    throw new PkgtestError(`The registry did not list the versions of ${manifest.name} in time.`, "Run again.");
  });
  const list = await Promise.race([registry.versions(manifest.name, { fresh: true }), tooLong]).finally(() =>
    waiting.abort(),
  );
  return lastVersionOf(manifest.version, Object.keys(list?.versions ?? {}), isPublished);
}

/** What a plan file fixes, so that a release between two shards does not part them. */
export async function plannedComparison(
  subjects: Subject[],
  flag: string | undefined,
  registry: Registry,
): Promise<PlannedComparison> {
  const chosen = subjects.filter(({ config }) => (flag ?? config.compare) === "auto");
  // Where the registry does not answer now, each shard asks it again.
  const rows = await Promise.all(
    chosen.map((subject) =>
      lastVersionFor(subject, registry).then(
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
  const isOurs = (!isFolder(source) && source.isPublished) || hasSameOwner(manifest, last.manifest);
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
  if (found || isOneOfMany) return found && (isFolder(found) ? { ...found, siblings: [] } : found);
  throw new PkgtestError(`${wanted} is ${sources[0]?.manifest.name}, and the package under test is ${name}.`, HOW);
}
