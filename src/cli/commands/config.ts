import type { Command } from "commander";
import type { SourceFlags } from "../../config/request.js";
import type { CliContext } from "../context.js";
import { CONFIG_FLAG } from "../flags.js";

export function register(program: Command, { environment, print }: CliContext): void {
  program
    .command("config")
    .description("inspect the settings")
    .command("show", { isDefault: true })
    .description("print the merged settings and where each came from, with secrets masked")
    .option(...CONFIG_FLAG)
    .option("--package <folder>", "the package whose settings to show")
    .option("--node <versions...>", "as for a run")
    .option("-t, --timeout <time>", "as for a run")
    .option("--json", "print JSON")
    .action(async (flags: SourceFlags & { json?: boolean }) => {
      const { requestFromFlags } = await import("../../config/request.js");
      const { describeConfig, formatConfig } = await import("../../config/show.js");
      const notices: string[] = [];
      const shown = await describeConfig(requestFromFlags(flags, environment, (message) => notices.push(message)));
      if (flags.json) return print(JSON.stringify({ ...shown, notices }, null, 2));
      for (const line of [...formatConfig(shown, environment), ...notices.map((notice) => `# ${notice}`)]) print(line);
    });
}
