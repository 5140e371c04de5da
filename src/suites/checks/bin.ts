// Checks that every bin is linked and starts. What it then makes of --help is its own affair.
import { binsOf } from "../../model/package-files.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { StepResult, Suite, SuiteContext, Workbench } from "../suite.js";
import { isIgnored } from "./ignore.js";
import { shebangFault } from "./shebang.js";

const MODULES = `${SANDBOX_PATHS.project}/node_modules`;
/** A server that ignores --help has started well before this. */
const START_MS = 10_000;

/** Node's own last words on an uncaught error. Node 16 has none, but it too points at the line. */
const UNCAUGHT = /^Node\.js v\d+\.\d+\.\d+$|^\s*\^+\n+(?:\w*Error|\[)/m;
/** Errors that mean that code could not be loaded, even where the bin catches and prints them. */
const LOAD_ERROR =
  /MODULE_NOT_FOUND|Cannot find (module|package) '|ERR_(REQUIRE_ESM|PACKAGE_\w+|UNKNOWN_BUILTIN_MODULE|DLOPEN_FAILED)|tried to access \S+.* but |Qualified path resolution failed|\bReferenceError: .*\n\s+at |SyntaxError: (?!.*JSON).*\n\s+at |TypeError: .* is not a (function|constructor)\n\s+at /;
/** Some working tools answer arguments that they dislike by throwing. */
const ARGUMENT_ERROR =
  /^\W*\w*Error\b.*(ERR_PARSE_ARGS|--help|\busage\b|\b(unknown|unexpected|unrecogni[sz]ed|invalid|missing|required) (\w+ ){0,2}(option|argument|flag|command))/im;
/** Others take their argument for a module to run. */
const ARGUMENT_LOADED = /(Cannot find (module|package) '|Source path: |tried to access )(\S*\/)?--help\b/;
const WRONG_NODE = /\b(unsupported|incompatible) (version of )?Node|You are (using|running) Node|upgrade (your )?Node/i;
const NOT_STARTED =
  /(^|\/)env: |bad interpreter|not found|No such file|Permission denied|Exec format error|ENOENT|EACCES/m;
/** SIGILL, SIGABRT, SIGBUS and SIGSEGV. */
const FATAL_EXITS = [132, 134, 135, 139];

export const binSuite: Suite = {
  name: "bin",
  async plan(context) {
    const bins = binsOf(context.packed.manifest, context.packed.files);
    if (!context.project.entry.checks.includes("bin") || bins.size === 0) return undefined;
    return {
      async *run(bench) {
        for (const [name, target] of bins) {
          const result = isIgnored(context.ignore, name)
            ? { ...unstarted(bench, ""), status: "skipped" as const, note: "Silenced by checks.ignore." }
            : await start(bench, context, name, target);
          const detail = { subject: name, target, field: "bin" };
          yield { ...result, suite: "bin", name: bench.clean(`${name} --help`), detail };
        }
      },
    };
  },
};

/** Whether a bin that was given --help failed to start, as opposed to disliking its argument. */
function hasCrashed({ exitCode = 0, output }: Pick<StepResult, "exitCode" | "output">): boolean {
  if (exitCode === 0) return false;
  if (FATAL_EXITS.includes(exitCode) || ((exitCode === 126 || exitCode === 127) && NOT_STARTED.test(output)))
    return true;
  if (/Couldn't find a script named/.test(output)) return true;
  if (ARGUMENT_LOADED.test(output)) return false;
  if (LOAD_ERROR.test(output) || WRONG_NODE.test(output)) return true;
  return UNCAUGHT.test(output) && !ARGUMENT_ERROR.test(output);
}

/** A launcher may print the error of what it loads, or drop its exit code. One that goes on to its help has coped. */
function hasOnlyCrashed(output: string): boolean {
  const endsInStack = /\n +at .*(\n {2}.*){0,20}(\n\})?$/.test(output.trimEnd().slice(-3000));
  return (
    (endsInStack || UNCAUGHT.test(output)) &&
    LOAD_ERROR.test(output) &&
    !ARGUMENT_LOADED.test(output) &&
    !/^\W*(usage|options|commands)\b/im.test(output)
  );
}

async function start(
  bench: Workbench,
  { project, packed }: SuiteContext,
  name: string,
  target: string,
): Promise<StepResult> {
  // PnP has no links: only Yarn can start a bin there. Everywhere else the managers' wrappers just run the link.
  const isLinked = project.layout !== "pnp";
  if (isLinked) {
    // Read from the installed package, since a manager may mend the line and an install script may replace the file.
    const head = await bench.sandbox.readFile(`${MODULES}/${packed.manifest.name}/${target}`, 200);
    if (!head) return unstarted(bench, `"bin" in package.json names ${target}, which is not in the installed package.`);
    const fault = shebangFault(target, head.toString().split("\n")[0] ?? "");
    // The shell would run the JavaScript as commands. pnpm and Yarn Berry choose Node by the file's extension.
    const choosesNode = ["pnpm", "yarn-berry"].includes(project.manager.name) && /\.[cm]?js$/.test(target);
    if (!choosesNode && (fault === "absent" || fault === "byte-order-mark")) {
      return unstarted(bench, `${target} does not start with a shebang, so the shell would run it.`);
    }
    // It can only work by luck, which this image may have.
    if (fault === "fixed-path") return unstarted(bench, `The shebang of ${target} has a fixed path to Node.`);
  }

  const { timedOut, ...result } = await bench.run({
    label: `bin ${name}`,
    argv: [...(isLinked ? [`${MODULES}/.bin/${name}`] : bench.binCommand(name)), "--help"],
    timeoutMs: Math.min(project.entry.timeoutMs, START_MS),
  });
  if (result.limit) return result;
  if (result.status === "passed")
    return hasOnlyCrashed(result.output)
      ? { ...result, status: "failed", note: "It printed this error, and exited with 0." }
      : result;
  if (timedOut) return { ...result, status: "passed", note: "It started, and was still running when it was stopped." };
  return hasCrashed(result)
    ? result
    : { ...result, status: "passed", note: `It started, and exited with ${result.exitCode}.` };
}

function unstarted(bench: Workbench, output: string): StepResult {
  return { status: "failed", startMs: bench.now(), durationMs: 0, output: bench.clean(output) };
}
