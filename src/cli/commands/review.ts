import type { Command } from "commander";
import { PkgtestError } from "../../base/errors.js";
import type { CliContext } from "../context.js";
import { addReporterFlags, addReviewFlags, type Flags, optionsFrom } from "../flags.js";

const EXAMPLES = `
Examples:
  pkgtest review semver@7.7.2            against the version before it
  pkgtest review --since origin/main     every version that the lockfile has gained

Exit codes: 0 nothing new was seen, 44 something was, 1 a version could not be reviewed.`;

export function register(program: Command, context: CliContext): void {
  const command = program
    .command("review")
    .description("say what a version of a package that you use newly does, and what it breaks")
    .argument("[packages...]", "name@version, or a tarball")
    .addHelpText("after", EXAMPLES);
  addReporterFlags(addReviewFlags(command)).action(async (targets: string[], flags: Flags) => {
    const { since, compare, failOn = "new" } = flags;
    if (targets.length > 0 === (since !== undefined))
      throw new PkgtestError(
        "pkgtest review takes either packages or --since.",
        "Give name@version or a tarball, or else --since with a git ref.",
      );
    if (compare !== undefined && compare !== "none" && targets.length !== 1)
      throw new PkgtestError("--compare needs exactly one package to review.", "Review each in a run of its own.");
    if (compare !== undefined && since !== undefined)
      throw new PkgtestError("With --since, the lockfile says what each version is compared with.", "Drop --compare.");
    const { reportedRun } = await import("../reported-run.js");
    const options = { ...optionsFrom(flags, context.signal), failOn, review: { targets, since } };
    context.setExitCode((await reportedRun(options, context.environment)).exitCode);
  });
}
