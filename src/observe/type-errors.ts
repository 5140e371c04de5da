// TypeScript's diagnostics have a code and a file. The module that one is about is only in its message.

import * as z from "zod";
import { packageNameOf } from "../model/dependencies.js";
import { placeOf } from "./places.js";
import { readTscOutput } from "./tsc-output.js";

export const typeError = z.object({
  code: z.number(),
  /** The package's own file. Absent for an error in the consumer's import. */
  file: z.string().optional(),
  /** Its first line, for people. */
  message: z.string(),
  /** The module that it could not find, or found no types for. */
  specifier: z.string().optional(),
  /** Declarations that TypeScript saw, and that `exports` does not lead to. */
  hiddenTypes: z.string().optional(),
  /** The package in which it looked for a name in vain. */
  lackedBy: z.string().optional(),
  /** The error is gone with `"target": "es2022"`. */
  onlyWithEsnext: z.boolean().optional(),
});
export type ObservedTypeError = z.output<typeof typeError>;

const NOT_FOUND = [2307, 2688, 2792, 2882, 6053, 7016];
const LACKING = /'"([^"]+)"' has no exported member|does not exist on type 'typeof import\("([^"]+)"/;

export function readTypeError(
  diagnostic: Pick<ObservedTypeError, "code" | "file" | "message" | "onlyWithEsnext">,
  clean: (text: string) => string,
): ObservedTypeError {
  const { code, file, message, onlyWithEsnext } = diagnostic;
  const lacking = LACKING.exec(message)?.slice(1).find(Boolean);
  return {
    code,
    file,
    message: clean(message).split("\n", 1)[0] ?? "",
    specifier: NOT_FOUND.includes(code) ? /'(.+?)'/.exec(message)?.[1] : undefined,
    hiddenTypes: /There are types at '(.+?)'/.exec(message)?.[1],
    lackedBy: lacking && (placeOf(lacking)?.package ?? packageNameOf(lacking)),
    onlyWithEsnext,
  };
}

/** The errors in what `tsc` printed. */
export function typeErrorsInOutput(output: string): ObservedTypeError[] {
  return readTscOutput(output).map(({ file, code, message }) => {
    const onlyWithEsnext = message.includes('It compiles with "target": "es2022".') || undefined;
    return readTypeError({ file, code, message, onlyWithEsnext }, String);
  });
}
