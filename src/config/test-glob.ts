import path from "node:path";
import { glob } from "../base/glob.js";
import type { Config } from "../model/config.js";

const NEVER_TESTS = ["**/node_modules/**", "**/.yarn/**", "**/.git/**", "**/.pkgtest/**"];

/** The absolute paths that `testMatch` finds. A run and the trust check must see the same ones. */
export async function globTestFiles(
  testMatch: string[],
  { rootDir, matchIgnore, locksFolder }: Pick<Config, "rootDir" | "matchIgnore" | "locksFolder">,
): Promise<string[]> {
  const { convertPathToPattern } = await import("tinyglobby");
  const locks = locksFolder ? [`${convertPathToPattern(path.relative(rootDir, locksFolder))}/**`] : [];
  const ignore = [...NEVER_TESTS, ...matchIgnore, ...locks];
  return glob(testMatch, { cwd: rootDir, ignore, absolute: true, expandDirectories: false });
}
