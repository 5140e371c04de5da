// What a bin may need before it can start. Each is shown by starting the bin again with it.
import { posix } from "node:path";
import { shellCommand } from "../../base/shell-quote.js";
import { KB } from "../../base/units.js";
import type { ObservedError } from "../../model/report.js";
import type { ProjectSandbox, Step } from "../../model/suite.js";
import { probeFile } from "../../runners/probe-file.js";
import { INPUT_FOLDER, UNSET_VARIABLES } from "./protocol.js";

export const NEEDS = ["input", "stdin", "variables", "terminal"] as const;

export interface Try extends Pick<Step, "argv" | "cwd" | "env"> {
  need: (typeof NEEDS)[number];
}

interface Crash {
  command: string[];
  error?: ObservedError;
  /** A file in the current folder that it could not read. */
  wanted?: string;
  run(step: Omit<Try, "need">): Promise<unknown>;
}

const INPUT = "input.json";
const MOST_VARIABLES = 12;
/** These choose what a program does, so setting one could lead it past a slip. */
const SWITCH =
  /^(CI|DEBUG|TERM\w*|COLORTERM|NODE_\w+|npm_\w+)$|(^|_)(NO|SKIP|DISABLED?|FORCE|QUIET|SILENT|VERBOSE|DRY|MOCK|PROXY)(_|$)/i;
const SAMPLES: [name: RegExp, value: string][] = [
  [/UR[LI]|ENDPOINT|DSN/i, "http://127.0.0.1:9/"],
  [/HOST/i, "127.0.0.1"],
  [/PORT|COUNT|TIMEOUT|SIZE/i, "8080"],
  [/DIR|HOME|ROOT|FOLDER/i, INPUT_FOLDER],
  [/FILE|PATH/i, posix.join(INPUT_FOLDER, INPUT)],
  [/JSON|CONFIG|OPTIONS|SETTINGS/i, "{}"],
];

/** The tries that could explain this crash, the likeliest first. */
export async function* triesFor({ command, error, wanted, run }: Crash, sandbox: ProjectSandbox): AsyncGenerator<Try> {
  const files = [INPUT, ...(wanted ? [wanted] : [])];
  await sandbox.writeFiles(files.map((file) => ({ path: posix.join(INPUT_FOLDER, file), contents: "{}" })));
  const help = [...command, "--help"];
  const withFiles = (args: string[]): Try => ({ need: "input", argv: [...command, ...args], cwd: INPUT_FOLDER });
  yield withFiles(["--help", INPUT, INPUT, INPUT]);
  // A slip in the code that prints the help must not be passed over, so only a deliberate error is tried without it.
  if (error?.name === "Error" && !wanted) yield* [withFiles([INPUT]), withFiles([])];
  // Nothing that a user gives it would declare a name that the code forgot to.
  if (error?.name === "ReferenceError") return;
  // A shell's pipe can also be opened as /dev/stdin, and the guest's socket cannot.
  yield { need: "stdin", argv: ["sh", "-c", 'echo "{}" | "$@"', "sh", ...help] };

  if (mayLackText(error)) {
    const probe = await probeFile("variables");
    await sandbox.writeFiles([probe, { path: UNSET_VARIABLES, contents: "" }]);
    await run({ argv: help, env: { NODE_OPTIONS: `--require ${probe.path}` } });
    const asked = String((await sandbox.readFile(UNSET_VARIABLES, 64 * KB)) ?? "").split("\n");
    const names = asked.filter((name) => /^[A-Za-z]\w{0,80}$/.test(name) && !SWITCH.test(name)).slice(-MOST_VARIABLES);
    const sampleOf = (name: string): string => SAMPLES.find(([pattern]) => pattern.test(name))?.[1] ?? "sample";
    if (names.length > 0)
      yield { need: "variables", argv: help, env: Object.fromEntries(names.map((name) => [name, sampleOf(name)])) };
  }
  const inTerminal = `stty rows 24 cols 80; exec ${shellCommand(help)}`;
  yield {
    need: "terminal",
    argv: ["script", "-qec", inTerminal, "/dev/null"],
    env: { TERM: "xterm", SHELL: "/bin/sh" },
  };
}

/** Whether a text in the place of `undefined` could have kept this from being thrown. */
function mayLackText(error: ObservedError | undefined): boolean {
  const problem = error?.problem;
  if (problem?.type === "undefined-value") return problem.member === undefined || problem.member in String.prototype;
  return problem?.type !== "missing-method";
}
