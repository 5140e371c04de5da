// The versions that a repository's lockfile has gained since a commit.
import fs from "node:fs/promises";
import path from "node:path";
import semver from "semver";
import { messageOf, PkgtestError } from "../../base/errors.js";
import { groupBy } from "../../base/lists.js";
import { ancestors, existing } from "../../config/paths.js";
import { LOCKFILES, type Locked, lockedIn } from "../../locks/locked-versions.js";
import { type GitHost, git } from "../../prepare/git.js";

export interface Gained {
  now: Locked;
  /** The version that it replaces, or stands beside. Absent for a package that is new to the lockfile. */
  before?: Locked;
}

export async function readLockfiles(
  ref: string,
  host: GitHost,
): Promise<{ folder: string; now: Locked[]; before: Locked[] }> {
  const { cwd } = host.environment;
  const ask = async (folder: string, ...args: string[]): Promise<string | undefined> => {
    const result = await git(args, folder, host);
    if (!result) throw new PkgtestError("--since needs git, which is not on the PATH.", "Install git.");
    return result.failed ? undefined : result.output;
  };
  const commit = (await ask(cwd, "rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`))?.match(
    /^[\da-f]{40,}$/m,
  )?.[0];
  if (!commit) {
    throw new PkgtestError(
      `git knows no commit "${ref}" in ${cwd}.`,
      "Give a branch, a tag or a commit. In CI, fetch it first: a checkout is often one commit deep.",
    );
  }
  const all = ancestors(cwd);
  const within = all.slice(0, all.findIndex((each) => existing(each, [".git"]).length > 0) + 1 || undefined);
  const folder = within.find((each) => existing(each, [...LOCKFILES, "bun.lockb"]).length > 0) ?? cwd;
  const present = existing(folder, LOCKFILES);
  if (present.length === 0) {
    throw new PkgtestError(
      `There is no lockfile that pkgtest can read in ${folder}.`,
      `It reads ${LOCKFILES.join(", ")}. "bun install --save-text-lockfile" converts a bun.lockb.`,
    );
  }
  const parse = (file: string, text: string, when: string): Locked[] => {
    try {
      return lockedIn(file, text);
    } catch (error) {
      throw new PkgtestError(
        `Cannot read ${file}${when}: ${messageOf(error).split("\n", 1)[0]}`,
        "Have your package manager write it again.",
      );
    }
  };
  const [now, before]: [Locked[], Locked[]] = [[], []];
  for (const file of present) now.push(...parse(path.basename(file), await fs.readFile(file, "utf8"), ""));
  // The repository may have had another manager then.
  const listed = (await ask(folder, "ls-tree", "--name-only", commit, "--", ...LOCKFILES))?.split(/\r?\n/) ?? [];
  for (const file of LOCKFILES.filter((each) => listed.includes(each))) {
    const text = await ask(folder, "cat-file", "blob", `${commit}:./${file}`);
    if (text === undefined)
      throw new PkgtestError(`git cannot show ${file} at ${ref}.`, "Fetch that commit with its files.");
    before.push(...parse(file, text, ` at ${ref}`));
  }
  return { folder, now, before };
}

export function gainedSince(before: Locked[], now: Locked[]): Gained[] {
  const byName = (all: Locked[]): Map<string, Locked[]> =>
    new Map(groupBy(all, ({ name }) => name).map((same) => [same[0].name, same]));
  const [old, current] = [byName(before), byName(now)];
  const gained = now.filter((each) => !old.get(each.name)?.some((other) => isSame(other, each)));
  return groupBy(gained, ({ name, version, integrity, elsewhere }) =>
    JSON.stringify([name, version, integrity, elsewhere]),
  )
    .map(([each]) => {
      const earlier = (old.get(each.name) ?? [])
        .filter(({ elsewhere }) => !elsewhere)
        .sort((a, b) => semver.compare(a.version, b.version, true));
      const gone = earlier.filter(({ version }) => !current.get(each.name)?.some((other) => other.version === version));
      const below = (some: Locked[]): Locked | undefined =>
        some.findLast(({ version }) => semver.lte(version, each.version, true));
      return {
        now: each,
        before: each.elsewhere ? undefined : (below(gone) ?? gone[0] ?? below(earlier) ?? earlier[0]),
      };
    })
    .sort((a, b) => (`${a.now.name} ${a.now.version}` < `${b.now.name} ${b.now.version}` ? -1 : 1));
}

/** A lockfile can keep a version's number and swap its bytes. */
function isSame(old: Locked, now: Locked): boolean {
  if (old.version !== now.version || old.elsewhere !== now.elsewhere) return false;
  const hashesOf = ({ integrity }: Locked): string[] => integrity?.split(" ") ?? [];
  if (hashesOf(old).length > 0 && hashesOf(now).length > 0)
    return hashesOf(now).every((hash) => hashesOf(old).includes(hash));
  return now.url === undefined || now.url === old.url;
}
