import type { ProjectSandbox, StepResult } from "../model/suite.js";
import { probePath } from "./probe-file.js";

/** Compiling is no test, so a short timeout for tests does not apply to it. */
const COMPILE_TIMEOUT_MS = 300_000;

export interface Compilation {
  transpileOnly: boolean;
  /** The failure that keeps a test file from running, without the errors of other test files. */
  failureOf(source: string): StepResult | undefined;
}

/** Checks the types and emits JavaScript, once for all the runners of a project. */
export async function compile(
  sandbox: ProjectSandbox,
  request: { tsconfigPath: string; packageName: string; sources: string[]; native: boolean },
): Promise<Compilation> {
  const { tsconfigPath, packageName, sources, native } = request;
  const argv = native
    ? [...sandbox.binCommand("tsc"), "--project", tsconfigPath, "--pretty", "false"]
    : ["node", probePath("compile"), tsconfigPath, packageName];
  const result = await sandbox.run({
    label: "compile",
    isPreparation: true,
    argv,
    withResolution: !native,
    timeoutMs: COMPILE_TIMEOUT_MS,
  });
  const errors = result.output.split(/\n(?=\S)/).filter((block) => /\berror TS\d+/.test(block));
  const isWhole =
    errors.length > 0 && !result.timedOut && !result.limit && !/\n\[.*(left out|has more).*\]\n/.test(result.output);
  return {
    transpileOnly: /^each file can be transpiled alone$/m.test(result.output),
    failureOf(source) {
      if (result.status === "passed") return undefined;
      if (!isWhole) return result;
      const relevant = errors.filter(
        (error) => !sources.some((other) => other !== source && error.startsWith(`${other}(`)),
      );
      return relevant.length > 0 ? { ...result, output: relevant.join("\n"), note: "It does not compile." } : undefined;
    },
  };
}
