// Takes a part of a project's work from an earlier run, where the tarball has changed only in files that it does not read.
import { createHash } from "node:crypto";
import { memoize } from "../../base/memoize.js";
import { MB } from "../../base/units.js";
import type { PackedPackage } from "../../model/package.js";
import { binsOf } from "../../model/package-files.js";
import type { ProjectResult } from "../../model/report.js";
import type { Recall } from "../../model/suite.js";
import { readTarballFiles } from "../../prepare/tarball.js";
import type { Installed } from "../install/installed.js";
import { type Entry, keptValue } from "../kept-values.js";
import type { Run } from "../open-run.js";

/** It is kept only if its project passes. */
export interface Part {
  entry: Entry<unknown>;
  value: unknown;
}

type Archive = Pick<PackedPackage, "path" | "integrity" | "files" | "sizes">;

const MOST_READ = 64 * MB;

/** `ofProject` is all that the project depends on, but for its tarballs and the tree that it has just installed. */
export function recallOfParts(
  installed: Installed,
  result: ProjectResult,
  run: Run,
  ofProject: unknown[],
  onMade: (part: Part) => void,
): Recall | undefined {
  if (mayHaveRunCode(installed, result, run)) return undefined;
  const { packed, attempt, image, session } = installed;
  const tree = [result.installed ?? [], [...session.metadata()]].map((list) =>
    list.map((each) => JSON.stringify(each)).sort(),
  );
  return async <Value>({ inputs, reads }: Parameters<Recall>[0], make: () => Promise<Value>) => {
    const files = await Promise.all([packed, ...packed.siblings].map((tarball) => hashOf(tarball, reads)));
    const key = [ofProject, attempt, image.name, tree, files, inputs];
    const entry = await keptValue<Value>(run.environment, "results", key);
    const kept = await entry.read();
    if (kept !== undefined) return { value: kept, reused: true };
    const value = await make();
    onMade({ entry, value });
    return { value };
  };
}

/** Code that is not in the key could have made the files that were read, or forged what was observed. */
function mayHaveRunCode({ project, packed }: Installed, { audit }: ProjectResult, run: Run): boolean {
  const { entry, manager } = project;
  const { env, path } = run.plan.subjectOf(project).config.sandbox;
  const usersOwn = [audit.installScripts, entry.additionalFiles, entry.packageJson, manager.yarnrc, path];
  return (
    usersOwn.some((each) => Object.keys(each).length > 0) ||
    Boolean(manager.installCliArgs || env.NODE_OPTIONS) ||
    [packed, ...packed.siblings].some(({ manifest, files }) => binsOf(manifest, files).has("node"))
  );
}

/** Of the names of all files, and the contents of those that are read. */
const hashOf = memoize(
  ({ integrity }: Archive, reads: RegExp) => `${integrity} ${reads}`,
  async ({ path, integrity, files, sizes }: Archive, reads: RegExp): Promise<string> => {
    const isRead = (file: string): boolean => reads.test(file);
    if (files.filter(isRead).reduce((sum, file) => sum + (sizes.get(file) ?? 0), 0) > MOST_READ) return integrity;
    const hash = createHash("sha256").update(JSON.stringify(files));
    for (const [file, contents] of await readTarballFiles(path, isRead, MOST_READ))
      hash.update(JSON.stringify([file, contents.length])).update(contents);
    return hash.digest("hex");
  },
);
