// The package's two commands. Their files in src/bin load this from the bundle.
import * as accept from "./commands/accept.js";
import * as cache from "./commands/cache.js";
import * as clean from "./commands/clean.js";
import * as config from "./commands/config.js";
import * as doctor from "./commands/doctor.js";
import * as exec from "./commands/exec.js";
import * as explain from "./commands/explain.js";
import * as image from "./commands/image.js";
import * as init from "./commands/init.js";
import * as list from "./commands/list.js";
import * as merge from "./commands/merge.js";
import * as review from "./commands/review.js";
import * as shell from "./commands/shell.js";
import * as sync from "./commands/sync.js";
import * as test from "./commands/test.js";
import * as trust from "./commands/trust.js";
import { main } from "./main.js";

/**
 * In the order of `--help`. Each imports its work only when it runs, so that the others start quickly. The tests come
 * last, since a command inherits what the program has been given before it.
 */
const COMMANDS = [
  init,
  list,
  review,
  explain,
  accept,
  shell,
  exec,
  clean,
  config,
  trust,
  doctor,
  merge,
  sync,
  image,
  cache,
  test,
];

export function pkgtest(): Promise<never> {
  return main("pkgtest", (program, context) => {
    for (const { register } of COMMANDS) register(program, context);
  });
}

export function pkgtestClean(): Promise<never> {
  return main("pkgtest-clean", clean.defineClean);
}
