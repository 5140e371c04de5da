import type { Command } from "commander";
import { PkgtestError } from "../../base/errors.js";
import type { CliContext } from "../context.js";

export function register(program: Command, context: CliContext): void {
  const { environment, print } = context;
  program
    .command("init")
    .description("write a starting pkgtest.yaml for this package")
    .option("--ci <service>", "github, gitlab: write the CI file instead")
    .option("--review", "with --ci: write the job that reviews Dependabot's and Renovate's pull requests")
    .action(async ({ ci, review }: { ci?: string; review?: boolean }) => {
      if (review && ci === undefined)
        throw new PkgtestError("--review writes a CI job.", "Add --ci github or --ci gitlab.");
      const { displayPath, packageFolderOf } = await import("../../config/paths.js");
      const folder = packageFolderOf(environment.cwd);
      if (ci !== undefined) {
        const file = await (await import("../init/ci.js")).writeCiFile(ci.toLowerCase(), folder, context, review);
        return print(
          `Wrote ${displayPath(file, environment)}.${review ? "" : " It needs pkgtest-sandbox in your devDependencies."}`,
        );
      }
      const file = await (await import("../init/config.js")).writeStarterConfig(folder, context);
      print(`Wrote ${displayPath(file, environment)}. \`pkgtest list\` shows what it will test.`);
    });
}
