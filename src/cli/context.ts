import type { Environment } from "../base/environment.js";

/** What a command gets besides its flags. */
export interface CliContext {
  environment: Environment;
  /** Writes a line to stdout. */
  print(line: string): void;
  setExitCode(code: number): void;
  /** Aborted by SIGINT and SIGTERM. */
  signal: AbortSignal;
}
