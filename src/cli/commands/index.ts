import type { Command } from "commander";
import type { CliContext } from "../context.js";
import * as cache from "./cache.js";
import * as clean from "./clean.js";
import * as config from "./config.js";
import * as doctor from "./doctor.js";
import * as exec from "./exec.js";
import * as explain from "./explain.js";
import * as image from "./image.js";
import * as init from "./init.js";
import * as list from "./list.js";
import * as merge from "./merge.js";
import * as shell from "./shell.js";
import * as sync from "./sync.js";
import * as test from "./test.js";
import * as trust from "./trust.js";

/** In the order of `--help`. Each imports its work only when it runs, so that the others start quickly. */
export const COMMANDS: { register(program: Command, context: CliContext): void }[] = [
  init,
  list,
  explain,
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
  // Last: a command inherits what the program has been given before it.
  test,
];
