import { messageOf, PkgtestError } from "../base/errors.js";
import { sanitise } from "../base/sanitise.js";
import type { Trouble } from "./report.js";

/** Any error as the user sees it: a cause and a next step, and no stack. */
export function troubleOf(error: unknown, clean: (text: string) => string = sanitise): Trouble {
  if (error instanceof PkgtestError)
    return { message: clean(error.message), hint: clean(error.hint), ...(error.code && { code: error.code }) };
  const where = error instanceof Error ? error.stack?.split("\n").find((line) => /^\s+at /.test(line)) : undefined;
  return {
    message: clean(`Something went wrong in pkgtest: ${messageOf(error)}`),
    hint: clean(`This is a bug in pkgtest, not in the package. Please report it${where ? ` (${where.trim()})` : ""}.`),
  };
}
