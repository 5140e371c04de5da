import type { Command } from "commander";
import type { CliContext } from "../context.js";
import { CONFIG_FLAG } from "../flags.js";

export function register(program: Command, context: CliContext): void {
  program
    .command("accept")
    .description("add findings of the last run to checks.ignore in the config")
    .argument("<fingerprints...>", "as each finding's accept line shows them")
    .option(...CONFIG_FLAG)
    .action(async (fingerprints: string[], { config }: { config?: string }) => {
      await (await import("../accept.js")).accept(fingerprints, config, context);
    });
}
