import { PkgtestError } from "../base/errors.js";
import type { Download } from "./http/download.js";
import type { NpmConfig } from "./npmrc/npm-config.js";

/** What the stores share. */
export interface Upstream {
  config: NpmConfig;
  cacheFolder: string;
  offline: boolean;
  download: Download;
}

export function offlineMiss(what: string): PkgtestError {
  return new PkgtestError(
    `${what} is not in the cache, and --offline keeps pkgtest from the registry.`,
    "Run `pkgtest sync` while you are online, or leave out --offline.",
  );
}
