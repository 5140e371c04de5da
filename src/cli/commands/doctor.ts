import type { Command } from "commander";
import type { CliContext } from "../context.js";
import { type Flags, optionsFrom } from "../flags.js";

export function register(program: Command, context: CliContext): void {
  program
    .command("doctor")
    .description("check that pkgtest can run here, and say how to mend what is wrong")
    .option("-c, --config <file>", "the config, instead of looking for one")
    .option("--engine <name>", "auto, docker, podman, bubblewrap")
    .option("--image-source <name>", "auto, registry, npm")
    .option("--offline", 'use only what "pkgtest sync" fetched')
    .action(async (flags: Flags) => {
      const { doctor } = await import("../doctor/doctor.js");
      await doctor(optionsFrom(flags, context.signal), context);
    });
}
