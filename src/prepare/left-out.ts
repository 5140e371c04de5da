// Looks on the author's disk for files that the tarball lacks, and for the rule that left each one out.
import fs from "node:fs/promises";
import path from "node:path";
import type { Tarball } from "../model/package.js";
import { spellingsOf } from "../model/package-files.js";
import type { LeftOutFile } from "../model/report.js";

const MAX_LOOKUPS = 2000;

type Packed = Pick<Tarball, "manifest" | "files">;

export async function leftOutFiles(wanted: string[], folder: string, packed: Packed): Promise<LeftOutFile[]> {
  const { files } = packed;
  const leftOut: LeftOutFile[] = [];
  for (const request of wanted.slice(0, MAX_LOOKUPS)) {
    for (const file of spellingsOf(request)) {
      // For a wildcard, the folder that it looks in is enough.
      const isPattern = file.includes("*");
      const onDisk = isPattern ? path.posix.dirname(`${file.split("*")[0]}x`) : file;
      const found = await find(folder, onDisk);
      const isThere = isPattern
        ? found === "folder" && !files.some((name) => name.startsWith(`${onDisk}/`))
        : found === "file";
      if (!isThere && found !== "link") continue;
      leftOut.push({ file, by: found === "link" ? "link" : await ruleAgainst(file, folder, packed) });
      break;
    }
  }
  return leftOut.sort((a, b) => (a.file < b.file ? -1 : 1));
}

/** The path comes from a sandbox, so it is walked one name at a time, and never upwards or through a link. */
async function find(folder: string, file: string): Promise<"file" | "folder" | "link" | undefined> {
  let current = folder;
  let found: "file" | "folder" | undefined;
  for (const name of file.split("/")) {
    // Comparing with the listing also keeps letter case exact where the disk would not.
    const entries = await fs.readdir(current, { withFileTypes: true }).catch(() => []);
    const entry = entries.find((candidate) => candidate.name === name);
    if (!entry) return undefined;
    if (entry.isSymbolicLink()) return "link";
    found = entry.isDirectory() ? "folder" : entry.isFile() ? "file" : undefined;
    current = path.join(current, name);
  }
  return found;
}

/** The nearest ignore file that covers it wins. At the root, "files" replaces both, and .npmignore replaces .gitignore. */
async function ruleAgainst(file: string, folder: string, { manifest }: Packed): Promise<string> {
  const { default: ignore } = await import("ignore");
  const names = file.split("/");
  for (let depth = names.length - 1; depth >= 0; depth--) {
    if (depth === 0 && Array.isArray(manifest.files)) return "files";
    for (const name of [".npmignore", ".gitignore"]) {
      const ignoreFile = [...names.slice(0, depth), name].join("/");
      if ((await find(folder, ignoreFile)) !== "file") continue;
      const rules = ignore().add(await fs.readFile(path.join(folder, ignoreFile), "utf8").catch(() => ""));
      if (rules.ignores(names.slice(depth).join("/"))) return ignoreFile;
      break;
    }
  }
  return "packer";
}
