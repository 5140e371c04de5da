import { type Command, Option } from "commander";
import type { CliContext } from "../context.js";
import { addSelectionFlags, type Flags, OFFLINE_FLAG, optionsFrom } from "../flags.js";

export function register(program: Command, context: CliContext): void {
  addSelectionFlags(program.command("list").summary("print the plan, and run nothing").argument("[test files...]"))
    .optionsGroup("Options:")
    .option("--json", "as a file for --plan, with every version resolved")
    .option("--output-file <path>", "write the JSON there")
    .option(...OFFLINE_FLAG)
    // So that "list" can be put into any command line that runs tests.
    .addOption(new Option("--reporter <name>").hideHelp())
    .addOption(new Option("--trust").hideHelp())
    .action(async (testFiles: string[], { json, outputFile, reporter, ...flags }: Flags) => {
      const { listPlan } = await import("../list-plan.js");
      await listPlan(
        optionsFrom(flags, context.signal, testFiles),
        { json: json || reporter === "json", outputFile },
        context,
      );
    });
}
