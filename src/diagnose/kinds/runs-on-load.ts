import { binsOf } from "../../model/package-files.js";
import type { Cause, Failure } from "../cause.js";

/** The process ended in the middle of a load, with no error. */
export function runsOnLoad({ test, crash, facts }: Failure): Cause | undefined {
  const { exited, target, subject } = test.detail ?? {};
  if (!exited || crash.place || /^Node\.js v\d/m.test(crash.text) || (test.exitCode ?? 0) > 128) return undefined;
  // A bin may hand over to `main` in a way that cannot be read off it.
  const isCommand = binsOf(facts.manifest, facts.files).size > 0 || /\b(cli|bin|scripts?)\b/.test(subject ?? "");
  return {
    kind: "runs-on-load",
    key: `exits ${isCommand}`,
    severity: isCommand ? "warning" : "error",
    item: target,
    message: (files) => `loading ${files} ends the process, by process.exit or by a top-level await that never settles`,
    fix: isCommand
      ? "nothing, if it is the command itself"
      : "do that work in a function, and throw an error instead of exiting",
  };
}
