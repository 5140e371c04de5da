import type { Command } from "commander";
import type { CliContext } from "../context.js";
import { addSandboxFlags, addSelectionFlags, type Flags, optionsFrom } from "../flags.js";

export function register(program: Command, context: CliContext): void {
  const command = program.command("exec").summary("run one command in each project").usage("[options] -- <command...>");
  addSandboxFlags(addSelectionFlags(command.argument("<command...>")))
    .optionsGroup("Options:")
    .option("-t, --timeout <ms>", "none by default", Number)
    .option("--fresh", "install anew, even where --preserve kept the project")
    .action(async (argv: string[], flags: Flags) => {
      const { execInProjects } = await import("../inside/exec.js");
      context.setExitCode(
        await execInProjects(argv, optionsFrom(flags, context.signal), flags.fresh === true, context),
      );
    });
}
