import type { Command } from "commander";
import type { CliContext } from "../context.js";

export function register(program: Command, { environment, print }: CliContext): void {
  program
    .command("init")
    .description("write a starting pkgtest.yaml for this package")
    .action(async () => {
      const { writeStarterConfig } = await import("../../config/init.js");
      const { displayPath, packageFolderOf } = await import("../../config/paths.js");
      const file = await writeStarterConfig(packageFolderOf(environment.cwd));
      print(`Wrote ${displayPath(file, environment)}. \`pkgtest list\` shows what it will test.`);
    });
}
