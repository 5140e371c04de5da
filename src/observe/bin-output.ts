// Reads how a bin ended, from what the shell, the manager and Node printed.
import * as z from "zod";

export const binObservation = z.object({
  /** The shell or the manager could not start the file, or the interpreter that its shebang names. */
  notStarted: z.enum(["file", "interpreter"]).optional(),
  /** Node ended it for an error, or the last that it printed was one with its stack. */
  endedIn: z.enum(["uncaught-error", "printed-error"]).optional(),
  printedHelp: z.boolean(),
  /** The variables that it read, and with which it then started. */
  variables: z.array(z.string()).optional(),
});
export type BinObservation = z.output<typeof binObservation>;

/** Node's own last words on an uncaught error. Node 16 has none, but it too points at the line. */
const UNCAUGHT = /^Node\.js v\d+\.\d+\.\d+$|^[ \t]*\^+\n+(?:\w*Error|\[)/m;
const ENDS_IN_STACK = /\n +at .*(\n {2}.*){0,20}(\n\})?$/;

export function readBinOutput(output: string): BinObservation {
  const isPrinted = ENDS_IN_STACK.test(output.trimEnd().slice(-3000));
  const lacksFile =
    /not found|No such file|Permission denied|Exec format error|ENOENT|EACCES|Couldn't find a script named/;
  return {
    notStarted: /(^|\/)env: |bad interpreter/m.test(output)
      ? "interpreter"
      : lacksFile.test(output)
        ? "file"
        : undefined,
    endedIn: UNCAUGHT.test(output) ? "uncaught-error" : isPrinted ? "printed-error" : undefined,
    printedHelp: /^[^\w\n]*(usage|options|commands)\b/im.test(output),
  };
}
