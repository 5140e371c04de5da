import { randomUUID } from "node:crypto";
import { codeOf, messageOf, PkgtestError } from "../base/errors.js";
import { withoutCiCommands } from "../base/sanitise.js";

/** A stream that reporters print to. */
export interface Log {
  readonly stream: NodeJS.WriteStream;
  /** Text that a package may have had a hand in. */
  write(text: string): void;
  /** Text that is safe for GitHub's runner to read: a workflow command of ours, or an escaped document. */
  writeTrusted(text: string): void;
  /** Resolves once all has been handed to the system, so that the process may exit. It rejects if any was lost. */
  close(): Promise<void>;
}

/** With `guarded`, GitHub's runner is told to take no workflow commands from what `write` prints. */
export function openLog(stream: NodeJS.WriteStream, guarded: boolean): Log {
  let token: string | undefined;
  let lost: PkgtestError | undefined;
  let flushed = Promise.resolve();
  // A reader that has gone, as `| head` does, must not end the run: containers are still to be removed.
  stream.off("error", ignore).on("error", ignore);
  const send = (text: string): void => {
    flushed = new Promise((resolve) =>
      stream.write(text, (error) => {
        lost ??= lostOutput(error);
        resolve();
      }),
    );
  };
  const allowCommands = (): void => {
    if (token) send(`::${token}::\n`);
    token = undefined;
  };
  return {
    stream,
    write(text) {
      if (guarded && !token) {
        token = randomUUID();
        send(`::stop-commands::${token}\n`);
      }
      send(withoutCiCommands(text));
    },
    writeTrusted(text) {
      allowCommands();
      send(text);
    },
    async close() {
      allowCommands();
      await flushed;
      if (lost) throw lost;
    },
  };
}

/** The trouble behind a failed write, unless it is only that the reader has gone. */
export function lostOutput(error: unknown): PkgtestError | undefined {
  if (!error || ["EPIPE", "EIO", "EOF", "ERR_STREAM_DESTROYED"].includes(codeOf(error) ?? "")) return undefined;
  return new PkgtestError(
    `Cannot write the output: ${messageOf(error)}`,
    "Free some space there, or send it to another file.",
  );
}

function ignore(): void {}
