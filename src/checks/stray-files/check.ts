// Caches, coverage and logs that were packed by mistake.
import type { ReviewedCause } from "../../causes/cause.js";
import type { PackageFacts, ProjectResult } from "../../model/report.js";
import { defineCheck } from "../check.js";
import { FOR_TESTS } from "../shared/file-kinds.js";

/** Each matches the start of a path, up to the folder or file that should not be there. */
const STRAYS = [
  /^(.*\/)?\.yarn\/(cache\/|unplugged\/|install-state\.gz$)/,
  /^(.*\/)?\.(cache|turbo|nx|parcel-cache|rollup\.cache|rpt2_cache|pnpm-store|wireit|swc|nyc_output)\//,
  /^(.*\/)?\.(eslint|stylelint)cache$/,
  // Code about coverage has folders of that name too, so only a report gives one away.
  /^(.*\/)?coverage\/(?=lcov\.info$|lcov-report\/|coverage-final\.json$|clover\.xml$|tmp\/coverage-)/,
  /^(?!(.*\/)?change[^/]*$).*\.log$/i,
];
/** A bundler that keeps modules apart writes `node_modules` folders too, but with no package.json in them. */
const INSTALLED = /^.+?\/node_modules\/(?=(@[^/]+\/)?[^/]+\/package\.json$)/;

export const strayFilesCheck = defineCheck({ name: "stray-files", kinds: { "stray-files": "stray files" }, review });

function review({ files }: PackageFacts, projects: ProjectResult[]): ReviewedCause[] {
  if (!projects.some(({ builtIn }) => builtIn)) return [];
  const strays = files
    // Those at the top are `bundleDependencies`, which npm packs on purpose.
    .filter((file) => !file.startsWith("node_modules/") && !FOR_TESTS.test(file) && !/(^|\/)templates?[/-]/.test(file))
    .flatMap((file) => [INSTALLED, ...STRAYS].map((pattern) => pattern.exec(file)?.[0]).find(Boolean) ?? []);
  return [...new Set(strays)].map((path) => ({
    kind: "stray-files",
    fault: `stray ${path}`,
    group: "stray files",
    circumstance: "some-consumers",
    item: path,
    message: (paths) => `the tarball holds ${paths}, which tools write as they run and no consumer needs`,
    fix: 'list what consumers need in "files" in package.json, or add these to .npmignore',
    projects: [],
  }));
}
