import fs from "node:fs/promises";
import path from "node:path";
import { readCrash } from "../diagnose/crash.js";
import { missingIn, spellingsOf } from "../diagnose/missing.js";
import type { LeftOutFile, PackageEvidence } from "../model/evidence.js";
import type { PackedPackage } from "../model/package.js";
import { binsOf } from "../model/package-files.js";
import type { ProjectResult, TestResult } from "../model/report.js";
import { readTarballFiles } from "../prepare/tarball.js";

const FIRST_LINE_BYTES = 200;
const MAX_LOOKUPS = 2000;

/** Looks up what diagnosis will ask about. It reads nothing when no test failed. */
export async function gatherEvidence(packed: PackedPackage, projects: ProjectResult[]): Promise<PackageEvidence> {
  const failed = projects.flatMap(({ tests }) => tests.filter((test) => test.status === "failed" || test.excusedBy));
  return {
    hasFolder: packed.folder !== undefined,
    leftOut: await leftOutFiles(packed, failed),
    firstLines: failed.some(({ suite }) => suite === "bin") ? await firstLinesOf(packed) : [],
  };
}

async function firstLinesOf({ path, manifest, files }: PackedPackage): Promise<PackageEvidence["firstLines"]> {
  const bins = new Set(binsOf(manifest, files).values());
  const starts = await readTarballFiles(path, (file) => bins.has(file), FIRST_LINE_BYTES);
  return [...starts]
    .map(([file, start]) => ({ file, line: JSON.stringify(start.toString().split("\n")[0]).slice(1, -1) }))
    .sort((a, b) => (a.file < b.file ? -1 : 1));
}

async function leftOutFiles(packed: PackedPackage, failed: TestResult[]): Promise<LeftOutFile[]> {
  const { folder, manifest, files } = packed;
  if (!folder) return [];
  const facts = { name: manifest.name, manifest, files };
  const wanted = failed.flatMap((test) => missingIn(test, readCrash(test.output), facts).map(({ file }) => file));
  const leftOut: LeftOutFile[] = [];
  for (const request of [...new Set(wanted)].slice(0, MAX_LOOKUPS)) {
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
async function ruleAgainst(file: string, folder: string, { manifest }: PackedPackage): Promise<string> {
  const { default: picomatch } = await import("picomatch");
  const names = file.split("/");
  for (let depth = names.length - 1; depth >= 0; depth--) {
    if (depth === 0 && Array.isArray(manifest.files)) return "files";
    for (const name of [".npmignore", ".gitignore"]) {
      const ignoreFile = [...names.slice(0, depth), name].join("/");
      if ((await find(folder, ignoreFile)) !== "file") continue;
      const lines = (await fs.readFile(path.join(folder, ignoreFile), "utf8").catch(() => "")).split("\n");
      const globs = lines.map((line) => line.trim().replace(/\/$/, "")).filter((line) => /^[^#!]/.test(line));
      const anchored = globs.map((glob) => (glob.includes("/") ? glob.replace(/^\//, "") : `**/${glob}`));
      const covers = picomatch(
        anchored.flatMap((glob) => [glob, `${glob}/**`]),
        { dot: true, nocase: true },
      );
      if (covers(names.slice(depth).join("/"))) return ignoreFile;
      break;
    }
  }
  return "packer";
}
