import type { Command } from "commander";
import { confirm } from "../../base/confirm.js";
import { PkgtestError } from "../../base/errors.js";
import { nearest } from "../../base/nearest.js";
import type { IPreserveResourcesFn } from "../../run/options.js";
import type { CliContext } from "../context.js";
import {
  addReporterFlags,
  addRunFlags,
  addSandboxFlags,
  addSelectionFlags,
  type Flags,
  optionsFrom,
} from "../flags.js";

const EXAMPLES = `
Examples:
  pkgtest                               check the package in this folder
  pkgtest --node 22 --pkg-manager pnpm  just one project
  pkgtest --package semver@7.6.3        a published version
  pkgtest shell --pkg-manager bun       look around inside a project
  pkgtest --reporter html               also write .pkgtest/report.html

Exit codes: 0 passed, 44 the package failed, 1 pkgtest could not do its job.`;

export function register(program: Command, context: CliContext): void {
  program
    .description(
      "Packs a package, installs the tarball into fresh projects in disposable containers, and says what is broken, for whom, and how to fix it.",
    )
    .usage("[test files...] [options]\n       pkgtest <command> [options]")
    .argument("[test files...]", "paths or globs, among those of the config")
    .helpCommand("help [command]", "show the flags of a command")
    .addHelpText("after", EXAMPLES);
  addReporterFlags(addSandboxFlags(addRunFlags(addSelectionFlags(program))));
  program.optionsGroup("Running:").option("--watch", "run again whenever a file changes");
  program.action(async (testFiles: string[], flags: Flags) => {
    await refuseMisspeltCommand(testFiles[0], program);
    const { reportedRun } = await import("../reported-run.js");
    const iPreserveResources = flags.ipreserve ? askToKeep(context.signal) : undefined;
    const options = { ...optionsFrom(flags, context.signal, testFiles), iPreserveResources };
    if (flags.watch) return context.setExitCode(await (await import("../watch.js")).watch(options, context));
    context.setExitCode((await reportedRun(options, context.environment)).exitCode);
  });
}

/** A word with nothing of a path or a glob in it is no test file. */
async function refuseMisspeltCommand(word: string | undefined, program: Command): Promise<void> {
  if (!word || !/^[a-z-]+$/.test(word)) return;
  const meant = nearest(
    word,
    program.commands.map((command) => command.name()),
  );
  throw new PkgtestError(
    `There is no command "${word}".${meant ? ` Did you mean "${meant}"?` : ""}`,
    '"pkgtest" alone tests the package, and "pkgtest --help" lists the commands.',
  );
}

function askToKeep(signal: AbortSignal): IPreserveResourcesFn {
  if (!process.stdin.isTTY)
    throw new PkgtestError("--ipreserve needs a terminal to ask on.", "Use --preserve to keep every project.");
  return ({ id, passed }) => confirm(`${id} ${passed ? "passed" : "failed"}. Keep it?`, signal);
}
