import fs from "node:fs";
import path from "node:path";
import { readManifestFields } from "../config/manifest.js";
import type { PACKERS } from "../managers/index.js";
import type { ManagerName } from "../model/names.js";

export interface OwnManager {
  name: keyof typeof PACKERS;
  /** From the `packageManager` field. */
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
    const field = readManifestFields(folder)?.packageManager;
    const [, command, pinned] = /^(npm|pnpm|yarn|bun)@(\d[^+]*)/.exec(String(field)) ?? [];
    if (command === "yarn") return pinned?.startsWith("1.") ? { name: "npm" } : { name: "yarn-berry", pinned };
    if (command) return { name: command as OwnManager["name"], pinned };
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
  // Each of these is the last pnpm that writes that format, and reads its settings from where such a repository has them.
  const format = name === "pnpm" && lockfile ? /^lockfileVersion: ['"]?(\d+)/m.exec(startOf(lockfile))?.[1] : undefined;
  const byFormat = { 5: "7", 6: "8", 9: "10" }[Number(format)];
  return { name, version: pinned ?? byFormat ?? "latest", hasLockfile: lockfile !== undefined };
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
