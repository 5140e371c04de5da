// Finds the addons of the package and of its platform packages, and the glibc that each needs.
import fs from "node:fs";
import path from "node:path";
import { packageFolder, takeJob } from "../shared/in-probe.js";
import { glibcNeededBy } from "./elf.js";

export interface AddonsJob {
  packageName: string;
  /** Those in the tarball. One that an install script built here says nothing of the package. */
  files: string[];
  platformPackages: string[];
}

const { job, record } = takeJob<AddonsJob, { file: string; glibc: string } | { done: true }>();
const root = packageFolder(job.packageName) ?? "";

for (const file of job.files) look(path.join(root, file), file);
for (const name of job.platformPackages) {
  // Beside the package in pnpm's layout, and at the top in a hoisted one.
  const folder =
    packageFolder(name, root.replace(/\/node_modules\/(@[^/]+\/)?[^/]+$/, "")) ?? packageFolder(name, root);
  for (const file of folder ? addonsIn(folder) : []) look(file, `${name}${file.slice(folder?.length)}`);
}
record({ done: true });

function look(file: string, name: string): void {
  const glibc = fs.existsSync(file) ? glibcNeededBy(fs.readFileSync(file)) : undefined;
  if (glibc) record({ file: name, glibc: glibc.join(".") });
}

function addonsIn(folder: string): string[] {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : addonsIn(file);
    return entry.isFile() && file.endsWith(".node") ? [file] : [];
  });
}
