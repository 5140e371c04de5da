import type { Command } from "commander";
import type { CliContext } from "../context.js";
import { addSandboxFlags, addSelectionFlags, ENGINE_FLAG, type Flags, optionsFrom } from "../flags.js";

export function register(program: Command, context: CliContext): void {
  const image = program.command("image").description("build, list and remove the images that sandboxes start from");
  addSandboxFlags(addSelectionFlags(image.command("build").description("build the images that a run here needs")))
    .optionsGroup("Options:")
    .option("--rerun", "run sandbox.setup again, and pull sandbox.image again")
    .option("--toolchain", "also build the variants with a compiler, Python and git")
    .action(async ({ rerun, toolchain, ...flags }: Flags) => {
      const { buildImages } = await import("../upkeep/image-build.js");
      await buildImages(optionsFrom(flags, context.signal), { rerun, toolchain }, context);
    });
  image
    .command("list")
    .description("list pkgtest's images in the engine")
    .option(...ENGINE_FLAG)
    .action(async (flags: Flags) => (await import("../upkeep/images.js")).listImages(flags, context));
  image
    .command("remove")
    .description("remove images, which are built again when needed")
    .argument("[images...]", 'names from "pkgtest image list", or Node versions such as 22')
    .option("--all", "every image of pkgtest's")
    .option(...ENGINE_FLAG)
    .action(async (names: string[], flags: Flags) =>
      (await import("../upkeep/images.js")).removeImages(names, flags, context),
    );
}
