import os from "node:os";
import path from "node:path";

/** What pkgtest knows of the machine that it runs on. It is read once and handed down. */
export interface Environment {
  cwd: string;
  home: string;
  platform: NodeJS.Platform;
  variables: Readonly<Record<string, string | undefined>>;
  isCI: boolean;
  /** Downloads, tools and root file systems. Safe to delete, and all that CI needs to save. */
  cacheFolder: string;
  /** The user's own `pkgtest.yaml`. */
  configFolder: string;
  /** Trust records. */
  stateFolder: string;
}

export function readEnvironment(
  variables: Environment["variables"] = process.env,
  cwd: string = process.cwd(),
): Environment {
  const home = variables.HOME || os.homedir();
  const xdg = (name: string, ...fallback: string[]): string => {
    const base = variables[name];
    return path.join(base && path.isAbsolute(base) ? base : path.join(home, ...fallback), "pkgtest");
  };
  const cacheFolder = variables.PKGTEST_CACHE_DIR;
  return {
    cwd,
    home,
    platform: process.platform,
    variables: { ...variables },
    isCI: !["", "0", "false"].includes((variables.CI ?? "").toLowerCase()),
    cacheFolder: cacheFolder ? path.resolve(cwd, cacheFolder) : xdg("XDG_CACHE_HOME", ".cache"),
    configFolder: xdg("XDG_CONFIG_HOME", ".config"),
    stateFolder: xdg("XDG_STATE_HOME", ".local", "state"),
  };
}
