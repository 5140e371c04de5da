import { StringDecoder } from "node:string_decoder";
import { PkgtestError } from "../../base/errors.js";
import { sanitise } from "../../base/sanitise.js";
import { EXIT_CODES } from "../../model/names.js";
import { keptFolder, readKept } from "../../run/kept/store.js";
import type { RunOptions } from "../../run/options.js";
import type { OpenSandbox } from "../../run/sandbox/open.js";
import type { CliContext } from "../context.js";
import { tell } from "../tell.js";
import { enter, tellAudit, withProjects } from "./enter.js";

/** `script` gives the shell a terminal of its own. An image without it gets a plain shell. */
const START_SHELL = `export SHELL="$(command -v bash || command -v sh)"
command -v script >/dev/null && exec script -qfec "stty rows $1 cols $2; exec $SHELL -i" /dev/null
exec "$SHELL" -i`;
/** Requests that reach past the screen: the clipboard, the title, files, and answers typed back as input. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const STRING_SEQUENCE_START = /\u001b[\]PX^_]|[\u0090\u0098\u009d-\u009f]/g;
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const TITLE = /\u001b\][0-2];[^\u0007\u001b]*\u0007/g;

/** Opens a shell in the first selected project, or in the first of them that was kept. Gives the shell's exit code. */
export async function openShell(options: RunOptions, fresh: boolean, context: CliContext): Promise<number> {
  if (!process.stdin.isTTY || !process.stdout.isTTY) {
    throw new PkgtestError(
      "pkgtest shell needs a terminal.",
      'To run a command without one, use "pkgtest exec -- <command>".',
    );
  }
  return withProjects(options, context, async (run) => {
    const runnable = run.plan.projects.filter(({ skipped }) => !skipped);
    const kept = fresh
      ? undefined
      : runnable.find(({ id, packageName }) => readKept(keptFolder(run.environment, packageName, id)));
    const project = kept ?? runnable[0];
    if (!project)
      throw new PkgtestError(`No selected project can run: ${run.plan.projects[0]?.skipped}.`, "Choose another.");
    const among = runnable.length > 1 ? `, one of ${runnable.length} (filters choose another)` : "";
    tell(`Starting ${project.id}${among}…`);

    let exitCode: number = EXIT_CODES.trouble;
    const result = await enter(project, run, fresh, async (open) => {
      // A failed install is just what one opens a shell to look into.
      if (open.test.status === "failed")
        process.stderr.write(`${sanitise(open.test.output).slice(-3000)}\nThe install failed.\n`);
      exitCode = await attach(open, context);
    });
    tellAudit(result);
    if (result.error) throw new PkgtestError(result.error.message, result.error.hint);
    return exitCode;
  });
}

async function attach({ sandbox, steps, masker }: OpenSandbox, { environment }: CliContext): Promise<number> {
  const { stdin, stdout } = process;
  const env = { TERM: environment.variables.TERM ?? "xterm" };
  const argv = ["sh", "-c", START_SHELL, "sh", String(stdout.rows || 24), String(stdout.columns || 80)];
  const decoder = new StringDecoder("utf8");
  const masked = masker.stream();
  let held = "";
  const show = (text: string): void => {
    // A lone escape waits for the next character, which says what it starts.
    const whole = held + text;
    held = whole.endsWith("\u001b") ? "\u001b" : "";
    stdout.write(
      whole
        .slice(0, whole.length - held.length)
        .replace(TITLE, "")
        .replace(STRING_SEQUENCE_START, "?"),
    );
  };
  // Without `script`, only the user's own terminal can echo and edit a line.
  const probe = steps.commandOf("script", { argv: ["sh", "-c", "command -v script"] });
  const hasTerminal = (await sandbox.exec({ ...probe, onOutput() {} })).exitCode === 0;
  const resize = (): void => void sandbox.resize(stdout.rows, stdout.columns).catch(() => {});
  stdout.on("resize", resize);
  stdin.setRawMode(hasTerminal);
  try {
    const onOutput = (chunk: Buffer): void => show(masked.write(decoder.write(chunk)));
    return (await sandbox.exec({ ...steps.commandOf("script", { argv, env, withResolution: true }), stdin, onOutput }))
      .exitCode;
  } finally {
    show(masked.end());
    stdout.off("resize", resize);
    stdin.setRawMode(false).pause();
  }
}
