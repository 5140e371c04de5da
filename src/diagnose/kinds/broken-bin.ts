import { type ShebangFault, shebangFault } from "../../suites/checks/shebang.js";
import type { Cause, Failure } from "../cause.js";
import { binOf } from "../manifest.js";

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

/** A bin whose code was never reached. */
export function brokenBin({ test, crash, facts }: Failure): Cause | undefined {
  const file = crash.place ? undefined : binOf(test, facts);
  const written = facts.evidence.firstLines.find((first) => first.file === file)?.line;
  if (!file || written === undefined) return undefined;
  const line = written.replace(/\\r$/, "\r").replaceAll("\\u0000", "\0").replaceAll("\\t", "\t");
  const fault = shebangFault(file, line);
  const isUnstarted = test.exitCode === undefined || test.exitCode === 126 || test.exitCode === 127;
  if (fault && (isUnstarted || /syntax error|not found/i.test(crash.text))) {
    const { what, fix } = FAULTS[fault];
    return { kind: "broken-bin", key: `shebang ${fault}`, item: file, message: (files) => `${files} ${what}`, fix };
  }
  if (!isUnstarted) return undefined;

  const program = /^#!\s*(?:\S*\/env\s+(?:-\S+\s+)*)?(\S+)/.exec(line)?.[1] ?? "node";
  if (program !== "node" && crash.text.includes(program)) {
    const isRuntime = /(^|\/)(bun|deno|python[\d.]*|ruby|perl|php|zsh|bash|pwsh)$/.test(program);
    return {
      kind: isRuntime && test.detail ? "other-runtime" : "broken-bin",
      key: `interpreter ${program}`,
      severity: isRuntime && test.detail ? "warning" : "error",
      message: `the shebang of ${file} asks for ${program}, which a consumer may not have`,
      fix: isRuntime
        ? `say in the README that it needs ${program}`
        : `compile it to JavaScript that starts with ${SHEBANG}`,
    };
  }
  return undefined;
}
