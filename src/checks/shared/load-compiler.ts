import v8 from "node:v8";
import type { Compiler } from "./compiler.js";

/**
 * Loads TypeScript in a probe, and tunes V8 for a program that keeps most of what it allocates and ends in seconds. The
 * flags come second, since V8 refuses bytecode that was made under others.
 */
export function loadCompiler(load: () => Compiler): Compiler {
  const compiler = load();
  v8.setFlagsFromString("--semi-space-growth-factor=16");
  // From this version a quicker optimiser comes first, and the slow one pays off only for the hottest functions.
  if (Number.parseInt(process.versions.v8, 10) >= 13) v8.setFlagsFromString("--invocation-count-for-turbofan=100000");
  // Before it, the slow one is all there is, and inlining is most of its work.
  else v8.setFlagsFromString("--no-turbo-inlining");
  return compiler;
}
