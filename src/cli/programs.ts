// The package's two commands. Their files in src/bin load this from the bundle.
import { defineClean } from "./commands/clean.js";
import { COMMANDS } from "./commands/index.js";
import { main } from "./main.js";

export function pkgtest(): Promise<never> {
  return main("pkgtest", (program, context) => {
    for (const { register } of COMMANDS) register(program, context);
  });
}

export function pkgtestClean(): Promise<never> {
  return main("pkgtest-clean", defineClean);
}
