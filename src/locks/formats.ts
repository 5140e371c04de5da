import type { ManagerName } from "../model/names.js";
import { MIRROR_URL, SANDBOX_PATHS } from "../model/sandbox-paths.js";
import { tarballPath } from "../registry/names.js";

export interface LockFormat {
  file: string;
  /** Takes the gateway's address out, for the file to be committed. */
  store(text: string): string;
  /** Makes a committed file usable here, and makes the manager read the tarballs afresh while it keeps every other pin. */
  restore(text: string): string;
  /** The packages that it takes from a registry, as `name@version`. */
  pins(text: string): string[];
}

const REGISTRY = "${registry}/";
/** What @hanseltime/pkgtest writes where its link to the package's folder was. */
const FOREIGN = /\$\{(localPathVersion|relPathToProject)\}/;

interface NpmEntry {
  name?: string;
  version?: string;
  resolved?: string;
  integrity?: string;
}

const npm: LockFormat = {
  file: "package-lock.json",
  store: (text) =>
    editNpm(text, (entry) => (entry.resolved?.startsWith(MIRROR_URL) ? { ...entry, resolved: undefined } : entry)),
  restore: (text) =>
    editNpm(text, (entry, key) => {
      if (FOREIGN.test(key + (entry.resolved ?? ""))) return undefined;
      // An entry that names another file no longer fits, so npm replaces it and keeps what is nested under it.
      if (entry.resolved?.startsWith("file:")) return { ...entry, resolved: "file:outdated.tgz", integrity: undefined };
      return entry.resolved?.includes("/-/") ? { ...entry, resolved: undefined } : entry;
    }),
  pins: (text) =>
    Object.entries<NpmEntry>(JSON.parse(text).packages ?? {})
      .filter(([key, { resolved }]) => key.includes("node_modules/") && !resolved?.startsWith("file:"))
      .map(([key, { name, version }]) => `${name ?? key.split("node_modules/").pop()}@${version}`),
};

const pnpm: LockFormat = {
  file: "pnpm-lock.yaml",
  store: (text) => text.replace(new RegExp(`, tarball: ${MIRROR_URL}[^,}]*`, "g"), ""),
  restore: withoutPlaceholders,
  // pnpm 7 writes `/name/1.0.0_peer`, and later ones `name@1.0.0(peer)`.
  pins: (text) =>
    [...text.matchAll(/^ {2}'?\/?((?:@[^/\s]+\/)?[^@/\s']+)[@/](\d[^\s(':_]*)/gm)].map(
      ([, name, version]) => `${name}@${version}`,
    ),
};

const yarnV1: LockFormat = {
  file: "yarn.lock",
  store: (text) => text.replaceAll(MIRROR_URL, REGISTRY),
  restore: (text) =>
    text
      .split("\n\n")
      .filter((block) => !FOREIGN.test(block) && !/^ {2}resolved "file:/m.test(block))
      .join("\n\n")
      .replace(/^( {2}resolved ")[^"]*?\/((?:@[^/"]+\/)?[^/"]+\/-\/)/gm, `$1${MIRROR_URL}$2`),
  pins: (text) =>
    [...text.matchAll(/^ {2}version "(.+)"\n {2}resolved "[^"]*?\/((?:@[^/"]+\/)?[^/"]+)\/-\//gm)].map(
      ([, version, name]) => `${name}@${version}`,
    ),
};

const yarnBerry: LockFormat = {
  file: "yarn.lock",
  store: (text) => text,
  // Yarn 3 would hold a rebuilt tarball to its old checksum.
  restore: (text) =>
    text
      .split("\n\n")
      .filter((block) => !FOREIGN.test(block) && !/^ {2}resolution: "[^"]*@file:/m.test(block))
      .join("\n\n"),
  pins: (text) => matches(text, /^ {2}resolution: "([^":]+@npm:[^":]+)/gm).map((pin) => pin.replace("@npm:", "@")),
};

const bun: LockFormat = {
  file: "bun.lock",
  store: (text) => text.replace(new RegExp(`"${MIRROR_URL}[^"]*"`, "g"), '""'),
  // As for npm. With the entry deleted, Bun would forget the pins of what only the tarball needs.
  // Up to 1.3.5 it takes an empty URL for the public registry's, whichever registry it was given.
  restore: (text) =>
    text
      .replaceAll(`${SANDBOX_PATHS.tarballs}/`, "/outdated/")
      .replace(
        /\["(@?[^"@]+)@(\d[^"]*)", ""/g,
        (_, name, version) => `["${name}@${version}", "${MIRROR_URL}${tarballPath(name, version)}"`,
      ),
  pins: (text) => matches(text, /^ {4}"[^"]+": \["(@?[^"@]+@\d[^"]*)"/gm),
};

export const LOCK_FORMATS: Record<ManagerName, LockFormat> = {
  npm,
  pnpm,
  "yarn-v1": yarnV1,
  "yarn-berry": yarnBerry,
  bun,
};

function editNpm(text: string, edit: (entry: NpmEntry, key: string) => NpmEntry | undefined): string {
  const lock = JSON.parse(text);
  const packages = Object.entries<NpmEntry>(lock.packages ?? {}).map(([key, entry]) => [key, edit(entry, key)]);
  // `dependencies` is a second copy of the tree, for npm 6.
  const edited = { ...lock, lockfileVersion: 3, packages: Object.fromEntries(packages), dependencies: undefined };
  return `${withoutPlaceholders(JSON.stringify(edited, null, 2))}\n`;
}

function withoutPlaceholders(text: string): string {
  return text.replaceAll("${localPathVersion}", "file:outdated").replaceAll("${relPathToProject}", "outdated");
}

function matches(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map(([, match = ""]) => match);
}
