import globals from "globals";

/** Those of runtimes, test runners and bundlers that the list lacks. */
const MORE = [
  "Bun",
  "Deno",
  "EdgeRuntime",
  "Netlify",
  "ActiveXObject",
  "XDomainRequest",
  "MSApp",
  "InternalError",
  "define",
  "System",
  "gc",
];
const { builtin, node, browser, worker, serviceworker, audioWorklet, webextensions, jest, mocha, jquery } = globals;
const LISTS = [builtin, node, browser, worker, serviceworker, audioWorklet, webextensions, jest, mocha, jquery];
const NAMES = new Set([...LISTS.flatMap((names) => Object.keys(names)), ...MORE]);

/** A global of a runtime or a test runner, or a name of the kind that a bundler replaces, such as `__DEV__`. */
export function isOfSomeEnvironment(name: string): boolean {
  return NAMES.has(name) || /^__\w+__$/.test(name);
}
