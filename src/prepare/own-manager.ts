import fs from "node:fs";
import path from "node:path";
import semver from "semver";
import { stringsOf } from "../base/records.js";
import { readText } from "../config/formats/read-text.js";
import { devEngineOf, readManifestFields } from "../config/manifest.js";
import type { PACKERS } from "../managers/index.js";
import type { ManagerName } from "../model/names.js";

export interface OwnManager {
  name: keyof typeof PACKERS;
  /** From the `packageManager` field, or a range from `devEngines`. */
  pinned?: string;
}

const MARKS: [file: string, name: OwnManager["name"]][] = [
  ["pnpm-lock.yaml", "pnpm"],
  ["pnpm-workspace.yaml", "pnpm"],
  ["bun.lock", "bun"],
  ["bun.lockb", "bun"],
  [".yarnrc.yml", "yarn-berry"],
  ["yarn.lock", "npm"],
  ["package-lock.json", "npm"],
];

/** `folders` are the package's and its workspace root's. A `packageManager` field in either beats any lockfile. */
export function detectOwnManager(folders: string[]): OwnManager {
  for (const folder of folders) {
    const fields = readManifestFields(folder) ?? {};
    const [, named, exact] = /^(npm|pnpm|yarn|bun)@(\d[^+]*)/.exec(String(fields.packageManager)) ?? [];
    const wanted = devEngineOf(fields, "packageManager", ["npm", "pnpm", "yarn", "bun"]);
    const [command, pinned] = named ? [named, exact] : [wanted?.name, wanted?.version];
    if (command === "yarn" && pinned) return !/^\D*1\b/.test(pinned) ? { name: "yarn-berry", pinned } : { name: "npm" };
    if (command && command !== "yarn") return { name: command as OwnManager["name"], pinned };
  }
  for (const folder of folders) {
    const [file, name] = MARKS.find(([mark]) => fs.existsSync(path.join(folder, mark))) ?? [];
    if (file === "yarn.lock" && startOf(path.join(folder, file)).includes("__metadata:")) return { name: "yarn-berry" };
    if (name) return { name };
  }
  return { name: "npm" };
}

/** The manager that installs the repository, with its range and the lockfile that it has. */
export function detectInstaller(folders: string[]): { name: ManagerName; version: string; hasLockfile: boolean } {
  const { name, pinned } = detectOwnManager(folders);
  const find = (file: string): string | undefined =>
    folders.map((folder) => path.join(folder, file)).find(fs.existsSync);
  const lockfiles = { npm: "package-lock.json", pnpm: "pnpm-lock.yaml", "yarn-berry": "yarn.lock", bun: "bun.lock" };
  const lockfile = find(lockfiles[name]) ?? (name === "npm" ? find("npm-shrinkwrap.json") : undefined);
  if (name === "npm" && !pinned && !lockfile && find("yarn.lock"))
    return { name: "yarn-v1", version: "latest", hasLockfile: true };
  const ofEngines = folders
    .map((folder) => stringsOf(readManifestFields(folder)?.engines)[name])
    .find((range) => name === "pnpm" && range && semver.validRange(range));
  const usual = lockfile && versionFor(lockfile);
  const version = usual && (!ofEngines || semver.intersects(usual, ofEngines)) ? usual : ofEngines;
  return { name, version: pinned ?? version ?? "latest", hasLockfile: lockfile !== undefined };
}

/** The last major that reads this lockfile, and its settings from where such a repository has them. */
function versionFor(lockfile: string): string | undefined {
  if (lockfile.endsWith("npm-shrinkwrap.json")) return "11";
  if (!lockfile.endsWith("pnpm-lock.yaml")) return undefined;
  const start = startOf(lockfile);
  // pnpm 11 and 12 write format 9 too. They may put a document of their own first, and have settings that 10 does not know.
  const settings = readText(path.join(path.dirname(lockfile), "pnpm-workspace.yaml")) ?? "";
  if (start.startsWith("---") || /^(allowBuilds|registries|versioning):/m.test(settings)) return undefined;
  return { 5: "7", 6: "8", 9: "10" }[Number(/^lockfileVersion: ['"]?(\d+)/m.exec(start)?.[1])];
}

function startOf(file: string): string {
  const descriptor = fs.openSync(file, "r");
  try {
    const bytes = Buffer.alloc(512);
    return bytes.toString("utf8", 0, fs.readSync(descriptor, bytes));
  } finally {
    fs.closeSync(descriptor);
  }
}
