// Questions about a package.json that several rules ask.
import { dependenciesOf } from "../model/dependencies.js";
import { binsOf } from "../model/package-files.js";
import type { PackageFacts, TestResult } from "../model/report.js";
import type { Failure } from "./cause.js";

/** The file of the bin that a test starts. The name of a test of the user's own begins with the bin's. */
export function binOf(
  test: TestResult,
  { manifest, files }: Pick<PackageFacts, "manifest" | "files">,
): string | undefined {
  return test.suite === "bin"
    ? binsOf(manifest, files).get(test.detail?.subject ?? test.name.split(" ")[0] ?? "")
    : undefined;
}

/** Whether a package is in the project only because a peer is, or needs it. */
export function comesWithPeer(name: string, { facts, project }: Failure): boolean {
  const reachedFrom = (isPeer: boolean): Set<string> => {
    const roots = dependenciesOf(facts.manifest).filter(({ field }) => (field === "peerDependencies") === isPeer);
    const reached = new Set(roots.map((root) => root.name));
    for (const next of reached) {
      for (const installed of project.installed ?? []) {
        if (installed.name === next) for (const dependency of installed.dependencies) reached.add(dependency);
      }
    }
    return reached;
  };
  return name !== facts.name && reachedFrom(true).has(name) && !reachedFrom(false).has(name);
}

const fileSets = new WeakMap<readonly string[], ReadonlySet<string>>();

/** A wildcard can give thousands of failures, each of which asks about thousands of files. */
export function packedFiles({ files }: Pick<PackageFacts, "files">): ReadonlySet<string> {
  const packed = fileSets.get(files) ?? new Set(files);
  fileSets.set(files, packed);
  return packed;
}
