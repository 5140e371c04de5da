import type { Command } from "commander";
import type { CliContext } from "../context.js";
import { addSandboxFlags, addSelectionFlags, type Flags, optionsFrom } from "../flags.js";

export function register(program: Command, context: CliContext): void {
  addSandboxFlags(addSelectionFlags(program.command("shell").summary("open a shell in an installed project")))
    .optionsGroup("Options:")
    .option("--fresh", "install anew, even where --preserve kept the project")
    .action(async (flags: Flags) => {
      const { openShell } = await import("../inside/shell.js");
      context.setExitCode(await openShell(optionsFrom(flags, context.signal), flags.fresh === true, context));
    });
}
