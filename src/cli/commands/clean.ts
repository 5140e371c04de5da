import type { Command } from "commander";
import type { CliContext } from "../context.js";

export function register(program: Command, context: CliContext): void {
  defineClean(program.command("clean"), context);
}

export function defineClean(command: Command, context: CliContext): void {
  command
    .description("remove the projects that --preserve kept, and the pods that ended runs left")
    .option("--check", "remove nothing, and exit with 22 if there are any")
    .option("-y, --yes", "do not ask")
    .option("-f, --force", "do not ask, and go on after one that cannot be removed")
    .option("--engine <name>", "with kubernetes, look for pods too")
    .action(async (flags) => (await import("../upkeep/clean.js")).clean(flags, context));
}
