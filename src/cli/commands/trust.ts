import type { Command } from "commander";
import type { SourceFlags } from "../../config/request.js";
import type { CliContext } from "../context.js";
import { CONFIG_FLAG } from "../flags.js";

export function register(program: Command, { environment, print }: CliContext): void {
  program
    .command("trust")
    .description("show how this project's config widens the sandbox, and allow it")
    .option(...CONFIG_FLAG)
    .option("--package <folder>", "the package or workspace to trust")
    .option("--engine <name>", "with kubernetes, also the images that the config would start there")
    .option("--revoke", "forget all that was allowed for this project")
    .action(async (flags: SourceFlags & { revoke?: boolean }) => {
      const { requestFromFlags } = await import("../../config/request.js");
      const { revokeProject, trustProject } = await import("../../config/trust/project.js");
      const request = requestFromFlags(flags, environment, print);
      print(await (flags.revoke ? revokeProject(request) : trustProject(request)));
    });
}
