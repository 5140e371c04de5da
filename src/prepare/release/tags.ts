// What git knows of a package's releases.
import path from "node:path";
import semver from "semver";
import { ancestors, existing } from "../../config/paths.js";
import { type GitHost, git } from "../git.js";
import type { PackSource } from "../pack.js";
import type { CommitTool } from "./commit-tools.js";

interface Tag {
  tag: string;
  isOnHead: boolean;
}

const tagLists = new WeakMap<object, Promise<Tag[]>>();

/** Those that lead to this commit. A workspace is asked once. */
export function tagsOf(source: PackSource, host: GitHost): Promise<Tag[]> {
  const list = async (...filter: string[]): Promise<string[]> => {
    const result = await git(["tag", "--no-column", "--list", ...filter, "HEAD"], source.folder, host);
    return result && !result.failed ? result.output.split(/\r?\n/) : [];
  };
  const read = async (): Promise<Tag[]> => {
    if (source.isFetched || !ancestors(source.folder).some((each) => existing(each, [".git"]).length > 0)) return [];
    const [merged, onHead] = await Promise.all([list("--merged"), list("--points-at")]);
    return merged.map((tag) => ({ tag, isOnHead: onHead.includes(tag) }));
  };
  const tags = tagLists.get(source.workspace ?? source) ?? read();
  tagLists.set(source.workspace ?? source, tags);
  return tags;
}

/** The package's own, the highest first. */
export function releaseTags(
  tags: Tag[],
  name: string,
  tool: CommitTool | undefined,
  takesBareTags: boolean,
): (Tag & { version: string })[] {
  const prefixes = new Set([
    ...[name, path.posix.basename(name)].flatMap((each) => [`${each}@`, `${each}@v`, `${each}-v`]),
    ...(takesBareTags ? ["v", ""] : []),
    ...(tool?.tagPrefix === undefined ? [] : [tool.tagPrefix]),
  ]);
  return tags
    .flatMap((each) => {
      const [, prefix = "", version = ""] = /^(.*?)(\d+\.\d+\.\d+.*)$/.exec(each.tag) ?? [];
      return prefixes.has(prefix) && semver.valid(version) ? [{ ...each, version }] : [];
    })
    .sort((a, b) => semver.rcompare(a.version, b.version));
}

/** release-please counts only the commits that touch the package's folder, and so does semantic-release in a workspace. */
export async function commitsSince(
  tag: string,
  source: PackSource,
  tool: CommitTool,
  host: GitHost,
): Promise<string[]> {
  const paths = tool.name === "release-please" || source.workspace ? ["."] : [];
  const args = ["log", "--no-show-signature", "-z", "--format=%B", `refs/tags/${tag}..HEAD`, "--", ...paths];
  const result = await git(args, source.folder, host);
  return result && !result.failed ? result.output.split("\0") : [];
}
