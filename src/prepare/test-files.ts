import fs from "node:fs";
import path from "node:path";
import { PkgtestError } from "../base/errors.js";
import { relativePath } from "../base/slashes.js";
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

  let baseFolder = packageFolder;
  while (found.some((file) => relativePath(baseFolder, file).startsWith("../"))) baseFolder = path.dirname(baseFolder);
  const stray = found.find((file) =>
    relativePath(fs.realpathSync(baseFolder), fs.realpathSync(file)).startsWith("../"),
  );
  if (stray) {
    throw new PkgtestError(
      `The test file ${stray} is a link to a file outside ${baseFolder}, which the sandbox must not see.`,
      'Put the file itself there, or leave it out with "matchIgnore".',
    );
  }
  const { default: picomatch } = await import("picomatch");
  const patterns = wanted.map((pattern) => pattern.replace(/^\.\//, ""));
  const isWanted = (file: string): boolean =>
    [relativePath(baseFolder, file), relativePath(rootDir, file), file].some(
      (name) => patterns.includes(name) || picomatch.isMatch(name, patterns, { dot: true }),
    );
  const kept = wanted.length === 0 ? found : found.filter(isWanted);
  return { baseFolder, paths: kept.map((file) => relativePath(baseFolder, file)).sort() };
}
