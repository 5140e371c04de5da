import { Command, CommanderError } from "commander";
import { readEnvironment } from "../base/environment.js";
import { ownVersion } from "../base/own-files.js";
import { EXIT_CODES } from "../model/names.js";
import type { CliContext } from "./context.js";
import { withKebabFlags } from "./flags.js";

/** On Windows, Ctrl-Break is SIGBREAK and closing the console is SIGHUP. Elsewhere SIGBREAK never comes. */
const SIGNALS = {
  SIGINT: EXIT_CODES.SIGINT,
  SIGBREAK: EXIT_CODES.SIGINT,
  SIGTERM: EXIT_CODES.SIGTERM,
  SIGHUP: 129,
} as const;

/** Runs a program to its end, and exits the process. `define` gives it its flags and commands. */
export async function main(name: string, define: (program: Command, context: CliContext) => void): Promise<never> {
  const interruption = new AbortController();
  let exitCode = 0;
  for (const [signal, code] of Object.entries(SIGNALS)) {
    // A second signal does not wait for the clean-up: the guests end by themselves when their pipes close.
    process.on(signal, () => (interruption.signal.aborted ? process.exit(code) : interruption.abort(signal)));
  }
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  const context: CliContext = {
    environment: readEnvironment(),
    print: (line) => void process.stdout.write(`${line}\n`),
    setExitCode(code) {
      exitCode = code;
    },
    signal: interruption.signal,
  };

  const program = new Command(name).version(ownVersion()).exitOverride().enablePositionalOptions();
  program.showHelpAfterError(`See "${name} --help".`).configureHelp({ minWidthToWrap: 30 });
  define(program, context);
  try {
    await program.parseAsync(withKebabFlags(process.argv.slice(2)), { from: "user" });
  } catch (error) {
    exitCode = error instanceof CommanderError ? error.exitCode : EXIT_CODES.trouble;
    if (!(error instanceof CommanderError) && !interruption.signal.aborted) await printTrouble(error, context);
  }
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
  process.exit(interruption.signal.aborted ? SIGNALS[interruption.signal.reason as keyof typeof SIGNALS] : exitCode);
}

async function printTrouble(error: unknown, { environment }: CliContext): Promise<void> {
  const [{ troubleOf }, { formatTrouble }, { wantsColours }] = await Promise.all([
    import("../model/trouble.js"),
    import("../report/trouble.js"),
    import("../report/colours.js"),
  ]);
  process.stderr.write(
    `${formatTrouble(troubleOf(error), wantsColours(process.stderr, environment), process.stderr.columns)}\n`,
  );
}
