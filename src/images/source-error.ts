import type { Environment } from "../base/environment.js";
import { PkgtestError } from "../base/errors.js";
import { findProgram } from "../base/find-program.js";

/** One source could not give an image. The hint is for that source alone: choose-source.ts knows if the other can. */
export class SourceError extends PkgtestError {
  /** It answered, and has no such Node for this architecture. */
  readonly isAbsent: boolean;

  constructor(message: string, hint: string, isAbsent = false) {
    super(message, hint);
    this.isAbsent = isAbsent;
  }
}

/** The npm source fetches its root with the host's apt. */
export function canUseNpmSource(environment: Environment): boolean {
  return environment.platform === "linux" && findProgram("apt-get", environment) !== undefined;
}
