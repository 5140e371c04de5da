import * as z from "zod";
import type { TestResult } from "../../model/report.js";

const flag = z.boolean().optional();

export const loadObservation = z.object({
  /** `find` only looks for a file that package.json names. */
  method: z.enum(["import", "require", "find"]),
  /** How Node reads the file. */
  format: z.enum(["commonjs", "esm"]).optional(),
  /** The process ended before the entry point had loaded, with no error thrown. */
  exited: flag,
  /** The file has a shebang, or a bin loads it. */
  isCommand: flag,
  /** The file's whole top level is a `throw`. */
  onlyThrows: flag,
  /** Besides imports, it is one call with no arguments. */
  onlyCalls: flag,
});
export type LoadObservation = z.output<typeof loadObservation>;

/** What a second try may change. */
export type Need = "dom" | "root-first" | "condition" | "own-command" | "peer-alone";

/** Nothing for a test of another check. */
export function loadOf(test: TestResult): Partial<LoadObservation> {
  return (test.suite === "exports" && !test.check && (test.observation as LoadObservation | undefined)) || {};
}
