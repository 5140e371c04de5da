import type { Command } from "commander";
import type { CliContext } from "../context.js";
import { CONFIG_FLAG, ENGINE_FLAG, type Flags, IMAGE_SOURCE_FLAG, OFFLINE_FLAG, optionsFrom } from "../flags.js";

export function register(program: Command, context: CliContext): void {
  program
    .command("doctor")
    .description("check that pkgtest can run here, and say how to fix what is wrong")
    .option(...CONFIG_FLAG)
    .option(...ENGINE_FLAG)
    .option(...IMAGE_SOURCE_FLAG)
    .option(...OFFLINE_FLAG)
    .action(async (flags: Flags) => {
      const { doctor } = await import("../doctor/doctor.js");
      await doctor(optionsFrom(flags, context.signal), context);
    });
}
