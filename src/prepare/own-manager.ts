import fs from "node:fs";
import path from "node:path";
import { readManifest } from "../config/manifest.js";
import type { PACKERS } from "../managers/index.js";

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
    const field = fs.existsSync(path.join(folder, "package.json")) ? readManifest(folder).packageManager : undefined;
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

function startOf(file: string): string {
  const descriptor = fs.openSync(file, "r");
  try {
    const bytes = Buffer.alloc(512);
    return bytes.toString("utf8", 0, fs.readSync(descriptor, bytes));
  } finally {
    fs.closeSync(descriptor);
  }
}
