import { PkgtestError } from "../../base/errors.js";
import type { Lock } from "../../locks/lock.js";
import { MANAGERS } from "../../managers/index.js";
import type { PackedPackage } from "../../model/package.js";
import type { Attempt, ProjectSpec } from "../../model/project.js";
import { type FindVersion, peersOf } from "./peers.js";

export interface Chooser {
  find: FindVersion;
  require(name: string, range: string): Promise<string>;
}

/** Versions for one project: those that its lockfile was made with, or else the newest that run on its Node. */
export function chooserFor(newest: Chooser, lock: Lock | undefined): Chooser {
  if (!lock) return newest;
  return {
    find: (name, range) => lock.choose(name, range, () => newest.find(name, range)),
    require: (name, range) => lock.choose(name, range, () => newest.require(name, range)),
  };
}

/** What a project needs whichever suites it runs: the package's peers, and the tools that its manager builds with. */
export async function baseDependencies(
  { manager, entry }: ProjectSpec,
  packed: PackedPackage,
  attempt: Attempt,
  chooser: Chooser,
): Promise<{ dependencies: Record<string, string>; manifest: Record<string, unknown> }> {
  const { name } = packed.manifest;
  if (Object.hasOwn(entry.additionalDependencies, name)) {
    throw new PkgtestError(`"additionalDependencies" names ${name}, which would hide the tarball.`, "Remove it there.");
  }
  const peers = await peersOf(packed, attempt.optionalPeers, chooser.find);
  const { withNodeGyp } = MANAGERS[manager.name];
  if (!attempt.toolchain || !withNodeGyp) return { dependencies: peers, manifest: {} };
  const version = await chooser.require("node-gyp", "latest");
  return { dependencies: { "node-gyp": version, ...peers }, manifest: withNodeGyp(version) };
}
