import { Command, CommanderError } from "commander";
import { readEnvironment } from "../base/environment.js";
import { ownVersion } from "../base/own-files.js";
import { withoutCiCommands } from "../base/sanitise.js";
import { EXIT_CODES } from "../model/names.js";
import { troubleOf } from "../model/trouble.js";
import { wantsColours } from "../report/colours.js";
import { lostOutput } from "../report/log.js";
import { formatTrouble } from "../report/trouble.js";
import type { CliContext } from "./context.js";
import { withKebabFlags } from "./flags.js";

/** On Windows, Ctrl-Break is SIGBREAK and closing the console is SIGHUP. Elsewhere SIGBREAK never comes. */
const SIGNALS = {
  SIGINT: EXIT_CODES.SIGINT,
  SIGBREAK: EXIT_CODES.SIGINT,
  SIGTERM: EXIT_CODES.SIGTERM,
  SIGHUP: 129,
} as const;

/** One Ctrl-C comes twice under `npm run` and `npx`: from the terminal, and again as npm passes it on. */
const ECHO_MS = 1000;

/** Runs a program to its end, and exits the process. `define` gives it its flags and commands. */
export async function main(name: string, define: (program: Command, context: CliContext) => void): Promise<never> {
  const interruption = new AbortController();
  let firstSignalMs: number | undefined;
  let exitCode = 0;
  for (const [signal, code] of Object.entries(SIGNALS)) {
    process.on(signal, () => {
      firstSignalMs ??= performance.now();
      interruption.abort(signal);
      // A second signal does not wait for the clean-up: the guests end by themselves when their pipes close.
      if (performance.now() - firstSignalMs > ECHO_MS) process.exit(code);
    });
  }
  let lost: unknown;
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error) => {
    lost ??= lostOutput(error);
  });
  const context: CliContext = {
    environment: readEnvironment(),
    print: (line) => void process.stdout.write(`${withoutCiCommands(line)}\n`),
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
    if (!(error instanceof CommanderError) && !interruption.signal.aborted) printTrouble(error, context);
  }
  await flushed(process.stdout);
  if (lost && exitCode !== EXIT_CODES.trouble) {
    exitCode = EXIT_CODES.trouble;
    printTrouble(lost, context);
  }
  await flushed(process.stderr);
  process.exit(interruption.signal.aborted ? SIGNALS[interruption.signal.reason as keyof typeof SIGNALS] : exitCode);
}

/** A stream tells of an error a moment after the write that met it. */
function flushed(stream: NodeJS.WriteStream): Promise<void> {
  return new Promise((done) => stream.write("", () => setImmediate(done)));
}

function printTrouble(error: unknown, { environment }: CliContext): void {
  const text = formatTrouble(troubleOf(error), wantsColours(process.stderr, environment), process.stderr.columns);
  process.stderr.write(withoutCiCommands(`${text}\n`));
}
