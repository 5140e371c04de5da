import type { Command } from "commander";
import type { CliContext } from "../context.js";
import type { Flags } from "../flags.js";

export function register(program: Command, context: CliContext): void {
  const cache = program.command("cache").description("show and free the disk space that pkgtest uses");
  const work = () => import("../upkeep/cache.js");
  const add = (name: string, description: string): Command =>
    cache
      .command(name)
      .description(description)
      .option("--engine <name>", "whose images: auto, docker, podman, bubblewrap, kubernetes");

  add("report", "show what is cached, against the caps")
    .option("-c, --config <file>", "take the caps from this config")
    .action(async (flags: Flags) => (await work()).reportCache(flags, context));
  add("gc", "remove what is too old or over the caps")
    .option("-c, --config <file>", "take the caps from this config")
    .option("--dry-run", "only say what would go")
    .action(async (flags: Flags) => (await work()).freeCache("gc", flags, context));
  add("clean", "remove all that no live run is using")
    .option("--dry-run", "only say what would go")
    .action(async (flags: Flags) => (await work()).freeCache("clean", flags, context));
}
