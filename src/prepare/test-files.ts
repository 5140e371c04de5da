import fs from "node:fs";
import { PkgtestError } from "../base/errors.js";
import { forwardSlashes, relativePath } from "../base/slashes.js";
import { ancestors, isInside } from "../config/paths.js";
import { globTestFiles } from "../config/test-glob.js";
import type { Config, FileTests } from "../model/config.js";

export interface TestFiles {
  baseFolder: string;
  /** Relative to `baseFolder`, with forward slashes, in order. */
  paths: string[];
}

/** The files that an entry's globs match, less those that `wanted` (paths or globs, when there are any) does not name. */
export async function findTestFiles(
  { testMatch }: FileTests,
  config: Config,
  packageFolder: string,
  wanted: string[],
): Promise<TestFiles> {
  const { rootDir } = config;
  const found = await globTestFiles(testMatch, config);
  if (found.length === 0) {
    throw new PkgtestError(
      `No test file matches ${testMatch.map((pattern) => `"${pattern}"`).join(" or ")} in ${rootDir}.`,
      'Correct "testMatch", which starts from "rootDir" and skips "matchIgnore", or remove "fileTests".',
    );
  }

  const baseFolder = baseFolderOf(found, [packageFolder, rootDir]);
  const stray = found.find((file) => !isInside(fs.realpathSync(file), fs.realpathSync(baseFolder)));
  if (stray) {
    throw new PkgtestError(
      `The test file ${stray} is a link to a file outside ${baseFolder}, which the sandbox must not see.`,
      'Put the file itself there, or leave it out with "matchIgnore".',
    );
  }
  const { default: picomatch } = await import("picomatch");
  // A Windows shell completes a name as .\checks\a.mjs.
  const patterns = wanted.map((pattern) => forwardSlashes(pattern).replace(/^\.\//, ""));
  const isWanted = (file: string): boolean =>
    [relativePath(baseFolder, file), relativePath(rootDir, file), forwardSlashes(file)].some(
      (name) => patterns.includes(name) || picomatch.isMatch(name, patterns, { dot: true }),
    );
  const kept = wanted.length === 0 ? found : found.filter(isWanted);
  return { baseFolder, paths: kept.map((file) => relativePath(baseFolder, file)).sort() };
}

/** The nearest folder that holds them all, at or above the package. On Windows, `rootDir` may be on another drive. */
function baseFolderOf(files: string[], starts: string[]): string {
  const base = starts.flatMap(ancestors).find((folder) => files.every((file) => isInside(file, folder)));
  if (base !== undefined) return base;
  throw new PkgtestError(
    `The test files are not all on the drive of ${starts.join(" or of ")}.`,
    'Put them on one drive, and set "rootDir" to a folder there.',
  );
}
