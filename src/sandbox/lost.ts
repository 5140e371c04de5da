// A cluster can take a sandbox away at any time. That says nothing about the package, so the work starts again.
import { codeOf, PkgtestError } from "../base/errors.js";
import { sanitiseLine } from "../base/sanitise.js";
import type { Emit } from "../model/events.js";
import type { Container } from "./engines/engine.js";
import type { Sandbox } from "./sandbox.js";

export const SANDBOX_LOST = "sandbox-lost";
export const MOST_LOSSES = 3;
const KILLED = 137;

export function lostError(reason: string): PkgtestError {
  return new PkgtestError(
    sanitiseLine(`The sandbox was lost, which says nothing about the package: ${reason}.`),
    "Run again. If it recurs, `kubectl get events` may say why.",
    { code: SANDBOX_LOST },
  );
}

export function isLost(error: unknown): error is PkgtestError {
  return codeOf(error) === SANDBOX_LOST;
}

/** For a sandbox that is no project's. Those are started again by their slot. */
export async function againIfLost<Result>(work: () => Promise<Result>, emit: Emit): Promise<Result> {
  for (let losses = 0; ; losses++) {
    try {
      return await work();
    } catch (error) {
      if (!isLost(error) || losses === MOST_LOSSES) throw error;
      emit({ type: "notice", message: `${error.message} Its work starts again.` });
    }
  }
}

export async function throwIfLost(container: Container): Promise<void> {
  const reason = await container.whyLost?.();
  if (reason) throw lostError(reason);
}

/** The same sandbox, which asks its engine before it lets a failure or a kill stand. */
export function noticingLoss(sandbox: Sandbox, container: Container): Sandbox {
  const checked = <Result>(work: Promise<Result>): Promise<Result> =>
    work.catch((error: unknown) => throwIfLost(container).then(() => Promise.reject(error)));
  return {
    async exec(command) {
      const outcome = await checked(sandbox.exec(command));
      if (outcome.fatal || (outcome.exitCode === KILLED && !outcome.timedOut && !outcome.limit))
        await throwIfLost(container);
      return outcome;
    },
    resize: (...given) => checked(sandbox.resize(...given)),
    writeFiles: (...given) => checked(sandbox.writeFiles(...given)),
    unpack: (...given) => checked(sandbox.unpack(...given)),
    archive: (...given) => checked(sandbox.archive(...given)),
    readFile: (...given) => checked(sandbox.readFile(...given)),
    listFiles: (...given) => checked(sandbox.listFiles(...given)),
    dial: (port) => sandbox.dial(port),
    close: () => sandbox.close(),
  };
}
