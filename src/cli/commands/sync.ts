import type { Command } from "commander";
import type { CliContext } from "../context.js";
import { addReporterFlags, addSandboxFlags, addSelectionFlags, type Flags, optionsFrom } from "../flags.js";

export function register(program: Command, context: CliContext): void {
  const command = program.command("sync").summary("fetch all that a run needs, for --offline");
  addReporterFlags(addSandboxFlags(addSelectionFlags(command))).action(async (flags: Flags) => {
    const { syncRun } = await import("../sync-run.js");
    context.setExitCode(await syncRun(optionsFrom(flags, context.signal), context));
  });
}
