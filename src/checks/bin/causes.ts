// Why a bin failed, with --help or in a test of the user's own.
import { type Cause, type Failure, firstOf, isConfirmed } from "../../causes/cause.js";
import { crashOnLoad, missingInImage } from "../../causes/crash.js";
import { fileAtFault, withHeadline } from "../../causes/errors.js";
import { LOADING_RULES } from "../../causes/index.js";
import { invalidExports } from "../../causes/invalid-exports.js";
import { missingFile, missingSubject } from "../../causes/missing-file.js";
import { pnpBug } from "../../causes/tool-bug.js";
import { listOf } from "../../model/words.js";
import type { BinObservation } from "../../observe/bin-output.js";
import { NEEDS } from "./needs.js";
import { type FirstLines, type ShebangFault, shebangFault } from "./shebang.js";

const kind = "broken-bin";
const RUNTIME = /(^|\/)(bun|deno|python[\d.]*|ruby|perl|php|(ba|da|z|pw)?sh)$/;
/** A shell gives these for a file that it cannot find, start or parse. */
const SHELL_EXITS = [undefined, 2, 126, 127];
const SHEBANG = "#!/usr/bin/env node";
const FAULTS: Record<ShebangFault, { what: string; fix: string }> = {
  absent: { what: "has no shebang, so the shell runs it instead of Node", fix: `make its first line ${SHEBANG}` },
  "byte-order-mark": { what: "has a byte-order mark before its shebang", fix: "save it as UTF-8 without the mark" },
  "carriage-return": {
    what: "has Windows line ends, so its shebang names a program that does not exist",
    fix: 'save it with LF line ends ("newLine": "lf" for TypeScript, eol=lf in .gitattributes)',
  },
  arguments: {
    what: "passes arguments in its shebang, which Linux takes as part of the name",
    fix: "use #!/usr/bin/env -S, or drop the arguments",
  },
  "fixed-path": {
    what: "has a shebang with a fixed path to Node, which differs between machines",
    fix: `make its first line ${SHEBANG}`,
  },
};

export function explainBin(failure: Failure, firstLines: FirstLines = []): Cause[] {
  const ofCheck = failure.project.builtIn ? [missingInImage, crashed] : [];
  return firstOf(
    [invalidExports, missingBin, () => neverReached(failure, firstLines), missingFile, ...LOADING_RULES, ...ofCheck],
    failure,
  );
}

/** A bin is the story only if nothing else is missing with it. */
function missingBin(failure: Failure): Cause | undefined {
  const cause = missingSubject(failure);
  return cause && { ...cause, kind, secondary: true };
}

/** Its code was never reached. */
function neverReached({ test, project }: Failure, firstLines: FirstLines): Cause | undefined {
  const file = test.subject?.file;
  const written = firstLines.find((first) => first.file === file)?.line;
  if (!file || written === undefined) return undefined;
  const line = written.replace(/\\r$/, "\r").replaceAll("\\u0000", "\0").replaceAll("\\t", "\t");
  const program = /^#!\s*(?:\S*\/env\s+(?:-\S+\s+)*)?(\S+)/.exec(line)?.[1] ?? "node";
  if (project.layout === "pnp" && RUNTIME.test(program)) {
    return pnpBug("Yarn PnP starts every bin with Node, even one whose shebang names another interpreter");
  }
  if (test.error?.place || !SHELL_EXITS.includes(test.exitCode)) return undefined;
  const { notStarted } = (test.observation ?? {}) as Partial<BinObservation>;
  const fault = shebangFault(file, line);
  if (fault) {
    const { what, fix } = FAULTS[fault];
    const group = `shebang ${fault}`;
    return { kind, fault: `${group} ${file}`, group, item: file, message: (files) => `${files} ${what}`, fix };
  }
  const hasFixedPath = program.startsWith("/") && program !== "/bin/sh";
  if (program === "node" || !(notStarted === "interpreter" || (notStarted && hasFixedPath))) return undefined;
  const isRuntime = RUNTIME.test(program);
  return {
    kind: isRuntime && project.builtIn ? "other-runtime" : kind,
    fault: `interpreter ${program}`,
    circumstance: isRuntime ? "other-host" : undefined,
    message: `the shebang of ${file} asks for ${program}, which a consumer may not have`,
    fix: isRuntime
      ? `say in the README that it needs ${program}`
      : `compile it to JavaScript that starts with ${SHEBANG}`,
  };
}

function crashed(failure: Failure): Cause {
  const { test } = failure;
  const crash = crashOnLoad(failure);
  const bin = `the bin "${test.subject?.id}"`;
  if (test.earlierWarning) return crash;
  // It caught a deliberate error, and chose to print the stack.
  const isHandled =
    (test.observation as BinObservation | undefined)?.endedIn === "printed-error" && test.error?.name === "Error";
  const need = NEEDS.find((each) => isConfirmed(test, each));
  if (need || (isHandled && !test.error?.problem)) {
    const variables = listOf((test.observation as BinObservation | undefined)?.variables ?? []);
    const [how, first] = {
      input: ["starts, and then answers --help with an error", "looking for arguments or for the user's files"],
      stdin: ["starts only when it is given standard input", "reading the input"],
      variables: [`starts only when ${variables} is set`, "reading the environment"],
      terminal: ["starts only in a terminal", "using the terminal"],
    }[need ?? "input"];
    return {
      kind,
      fault: `input ${test.subject?.id}`,
      ...(need ? { circumstance: "need-met" } : { level: "warning" }),
      message: withHeadline(`${bin} ${how}`, test.error),
      fix: `print the usage before ${first}`,
    };
  }
  const message = test.error
    ? withHeadline(`${bin} crashes in ${fileAtFault(failure)} as it starts`, test.error)
    : `${bin} does not start, and exits with ${test.exitCode}`;
  return { ...crash, kind, secondary: true, message };
}
