// What a packed file's path says about who it is for.

/** Tests, their data, and examples. */
export const FOR_TESTS =
  /(^|\/)(__\w+__|tests?|specs?|e2e|fixtures?|test-?data|mocks?|examples?|samples?|demos?|bench(marks?)?)\/|[./_-](test|spec|fixture|mock|stories)s?\.\w+$/i;

export const FOR_READING =
  /(^|\/)docs?\/|\.(md|markdown|mdx|rst)$|(^|\/)(readme|licen[cs]e|changelog|history|notice|authors)[^/]*$/i;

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

/** The folders and files that tools wrote as they ran. Each is the start of a path. */
export function straysAmong(files: readonly string[]): string[] {
  const strays = files
    // Those at the top are `bundleDependencies`, which npm packs on purpose.
    .filter((file) => !file.startsWith("node_modules/") && !FOR_TESTS.test(file) && !/(^|\/)templates?[/-]/.test(file))
    .flatMap((file) => [INSTALLED, ...STRAYS].map((pattern) => pattern.exec(file)?.[0]).find(Boolean) ?? []);
  return [...new Set(strays)];
}
