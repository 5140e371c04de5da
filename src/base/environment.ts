import os from "node:os";
import path from "node:path";
import { isCI } from "./ci.js";

/** What pkgtest knows of the machine that it runs on. It is read once and handed down. */
export interface Environment {
  cwd: string;
  home: string;
  platform: NodeJS.Platform;
  /** On Windows a name is found in any letter case, as in `process.env`. */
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
  given: Environment["variables"] = process.env,
  folder: string = process.cwd(),
  platform: NodeJS.Platform = process.platform,
): Environment {
  const variables = joinVariables(platform, given);
  // VS Code starts programs in c:\, and other terminals in C:\. Trust and kept projects are stored by this text.
  const cwd = folder.replace(/^[a-z]:/, (drive) => drive.toUpperCase());
  const home = homeOf(variables, platform);
  const xdg = (name: string, ...fallback: string[]): string => {
    const base = variables[name];
    return path.join(base && path.isAbsolute(base) ? base : path.join(home, ...fallback), "pkgtest");
  };
  const cacheFolder = variables.PKGTEST_CACHE_DIR;
  return {
    cwd,
    home,
    platform,
    variables,
    isCI: isCI(variables),
    cacheFolder: cacheFolder ? path.resolve(cwd, cacheFolder) : xdg("XDG_CACHE_HOME", ".cache"),
    configFolder: xdg("XDG_CONFIG_HOME", ".config"),
    stateFolder: xdg("XDG_STATE_HOME", ".local", "state"),
  };
}

/** A copy in which later sets win. Windows ignores the case of names, and spells some its own way, such as `Path`. */
export function joinVariables(
  platform: NodeJS.Platform,
  ...sets: Environment["variables"][]
): Environment["variables"] {
  if (platform !== "win32") return Object.assign(Object.create(null), ...sets);
  const byName = new Map(sets.flatMap(Object.entries).map((entry) => [entry[0].toUpperCase(), entry]));
  const spelling = (name: string | symbol): string | symbol => byName.get(String(name).toUpperCase())?.[0] ?? name;
  return new Proxy(Object.setPrototypeOf(Object.fromEntries(byName.values()), null), {
    get: (all, name) => Reflect.get(all, spelling(name)),
    has: (all, name) => Reflect.has(all, spelling(name)),
    getOwnPropertyDescriptor: (all, name) => Reflect.getOwnPropertyDescriptor(all, spelling(name)),
  });
}

/** `HOME` comes first, as it does for npm, unless on Windows it is no Windows path, such as Cygwin's /home/name. */
function homeOf({ HOME = "", USERPROFILE }: Environment["variables"], platform: NodeJS.Platform): string {
  if (platform !== "win32") return HOME || os.homedir();
  return /^([a-z]:[\\/]|\\\\)/i.test(HOME) ? HOME : USERPROFILE || os.homedir();
}
