import { PkgtestError } from "../../base/errors.js";
import type { Lock } from "../../locks/lock.js";
import { MANAGERS } from "../../managers/index.js";
import type { PackedPackage } from "../../model/package.js";
import type { Attempt, Project } from "../../model/project.js";
import { findTestFiles } from "../../prepare/test-files.js";
import type { Versions } from "../../prepare/versions.js";
import { toolRanges } from "../../suites/file/tools.js";
import type { Subject } from "../subjects.js";
import { type FindVersion, peersOf } from "./peers.js";

export interface Chooser {
  find: FindVersion;
  require(name: string, range: string): Promise<string>;
}

/** Versions for one project: those that its lockfile was made with, or else the newest that run on its Node. */
export function chooserFor({ node }: Project, versions: Versions, lock: Lock | undefined): Chooser {
  const choose = <Version extends string | undefined>(name: string, range: string, find: () => Promise<Version>) =>
    lock ? lock.choose(name, range, find) : find();
  return {
    find: (name, range) => choose(name, range, () => versions.find(name, range, node)),
    require: (name, range) => choose(name, range, () => versions.require(name, range, node)),
  };
}

/** What a project needs whichever suites it runs: the package's peers, and the tools that its manager builds with. */
export async function baseDependencies(
  { manager, entry }: Project,
  packed: PackedPackage,
  attempt: Attempt,
  chooser: Chooser,
): Promise<{ dependencies: Record<string, string>; manifest: Record<string, unknown> }> {
  const { name } = packed.manifest;
  if (name in entry.additionalDependencies) {
    throw new PkgtestError(`"additionalDependencies" names ${name}, which would hide the tarball.`, "Remove it there.");
  }
  const peers = await peersOf(packed, attempt.optionalPeers, chooser.find);
  const { withNodeGyp } = MANAGERS[manager.name];
  if (!attempt.toolchain || !withNodeGyp) return { dependencies: peers, manifest: {} };
  const version = await chooser.require("node-gyp", "latest");
  return { dependencies: { "node-gyp": version, ...peers }, manifest: withNodeGyp(version) };
}

/** The tools of the entry as it was before any filter, which is what its one lockfile must hold. */
export async function toolsOfWholeEntry(
  project: Project,
  subject: Subject,
  packed: PackedPackage,
  chooser: Chooser,
): Promise<Record<string, string>> {
  const entry = subject.config.entries[project.entryIndex];
  if (!entry?.fileTests) return {};
  const { paths } = await findTestFiles(entry.fileTests, subject.config, subject.folder, []);
  const ranges = Object.entries(toolRanges({ ...project, entry }, packed.manifest, paths));
  return Object.fromEntries(
    await Promise.all(ranges.map(async ([name, range]) => [name, await chooser.require(name, range)])),
  );
}
