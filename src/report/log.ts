import { randomUUID } from "node:crypto";

/** A stream that reporters print to. */
export interface Log {
  readonly stream: NodeJS.WriteStream;
  /** Text that a package may have had a hand in. */
  write(text: string): void;
  /** Text that is safe for GitHub's runner to read: a workflow command of ours, or an escaped document. */
  writeTrusted(text: string): void;
  /** Resolves once all has been handed to the system, so that the process may exit. */
  close(): Promise<void>;
}

/** With `guarded`, GitHub's runner is told to take no workflow commands from what `write` prints. */
export function openLog(stream: NodeJS.WriteStream, guarded: boolean): Log {
  let token: string | undefined;
  let flushed = Promise.resolve();
  // A reader that has gone, as `| head` does, must not end the run: containers are still to be removed.
  stream.off("error", ignore).on("error", ignore);
  const send = (text: string): void => {
    flushed = new Promise((resolve) => stream.write(text, () => resolve()));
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
      send(text);
    },
    writeTrusted(text) {
      allowCommands();
      send(text);
    },
    close() {
      allowCommands();
      return flushed;
    },
  };
}

function ignore(): void {}
