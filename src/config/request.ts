import fs from "node:fs";
import path from "node:path";
import type { Environment } from "../base/environment.js";
import { PkgtestError } from "../base/errors.js";
import { parseDuration } from "../base/units.js";
import { packageFolderOf, realPath } from "./paths.js";
import type { SourceRequest } from "./sources.js";

/** The flags of the commands that read the settings and start no run. */
export interface SourceFlags {
  config?: string;
  package?: string;
  node?: string[];
  timeout?: string;
  engine?: string;
}

export function requestFromFlags(
  flags: SourceFlags,
  environment: Environment,
  notice: (message: string) => void,
): SourceRequest {
  const folder = flags.package
    ? realPath(path.resolve(environment.cwd, flags.package))
    : packageFolderOf(environment.cwd);
  if (!fs.existsSync(folder) || !fs.statSync(folder).isDirectory()) {
    const hint = "For a tarball or a published version, leave --package out: the current folder's config applies.";
    throw new PkgtestError(`--package: ${folder} is not a folder.`, hint);
  }
  const timeoutMs = flags.timeout === undefined ? undefined : parseDuration(flags.timeout);
  if (flags.timeout !== undefined && !timeoutMs) {
    throw new PkgtestError(`--timeout: "${flags.timeout}" is not a time.`, "Give milliseconds, or a time such as 30s.");
  }
  return {
    folder,
    environment,
    configPath: flags.config,
    engine: flags.engine,
    overrides: { node: flags.node, timeoutMs },
    emit: (event) => event.type === "notice" && notice(event.message),
  };
}
