import type { PackageEvidence } from "../model/evidence.js";
import type { PackedPackage } from "../model/package.js";
import type { ProjectResult } from "../model/report.js";
import { readTarballFiles } from "../prepare/tarball.js";
import { binsOf } from "../suites/checks/package-files.js";

const FIRST_LINE_BYTES = 200;

/** Looks up what diagnosis will ask about. It reads nothing when no test failed. */
export async function gatherEvidence(packed: PackedPackage, projects: ProjectResult[]): Promise<PackageEvidence> {
  const failed = projects.flatMap(({ tests }) => tests.filter((test) => test.status === "failed" || test.excusedBy));
  return {
    hasFolder: packed.folder !== undefined,
    leftOut: [],
    firstLines: failed.some(({ suite }) => suite === "bin" || suite === "script") ? await firstLinesOf(packed) : [],
  };
}

async function firstLinesOf({ path, manifest, files }: PackedPackage): Promise<PackageEvidence["firstLines"]> {
  const bins = new Set(binsOf(manifest, files).values());
  if (bins.size === 0) return [];
  const starts = await readTarballFiles(path, (file) => bins.has(file), FIRST_LINE_BYTES);
  return [...starts]
    .map(([file, start]) => ({ file, line: JSON.stringify(start.toString().split("\n")[0]).slice(1, -1) }))
    .sort((a, b) => (a.file < b.file ? -1 : 1));
}
