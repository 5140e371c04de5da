import { dependencyOn } from "../../model/dependencies.js";
import type { Cause, Failure } from "../cause.js";
import { nameOf } from "../crash.js";
import { unresolvedIn } from "../unresolved.js";
import { undeclaredKey } from "./undeclared-dependency.js";

/** Something that a dependency lacks, or that the package expects of one in vain. */
export function brokenDependency({ test, crash, facts, project, runs }: Failure): Cause | undefined {
  const unresolved = unresolvedIn(crash);
  const importer = unresolved?.importer;
  if (!unresolved || !importer?.package) return undefined;
  const from = nameOf(importer, facts.name) || "the package";
  const name = unresolved.type === "package" ? unresolved.name : unresolved.place.package;
  if (!name) return undefined;
  const wanted = unresolved.type === "package" ? unresolved.specifier : nameOf(unresolved.place, "");
  const base = { kind: "broken-dependency", key: `dependency ${name}` } as const;

  if (importer.package === facts.name) {
    const field = dependencyOn(facts.manifest, name)?.field;
    const isInstalled = project.installed?.some((installed) => installed.name === name) ?? wanted !== name;
    if (field === "peerDependencies" && !isInstalled) {
      const message = `${from} loads the peer "${name}", which could not be installed in this project`;
      return {
        ...base,
        severity: test.detail ? "note" : "error",
        message,
        fix: "supply it through additionalDependencies to have this tested",
      };
    }
    if (field === "optionalDependencies" && !isInstalled) {
      const message = `${from} loads "${name}" unconditionally, but it is optional and was not installed`;
      return {
        ...base,
        message,
        fix: "check that this version of it is published; load it in a try block, or move it to dependencies",
      };
    }
    const message = `${from} loads "${wanted}", which the installed ${name} does not have`;
    return {
      ...base,
      message,
      fix: `use a path that ${name} has, or narrow its range to the versions that have this one`,
    };
  }

  if (unresolved.type === "file") {
    return {
      ...base,
      message: `${from} loads ${wanted}, which is not there`,
      fix: `depend on a version of ${name} that works`,
    };
  }
  // Only a strict layout minds a dependency's own undeclared dependency, and only its author can mend that.
  const isStrictness =
    project.layout !== "hoisted" &&
    !runs.some((run) => run.project.layout === "hoisted" && run.test.status === "failed");
  const isConsumers = dependencyOn(facts.manifest, importer.package)?.field === "peerDependencies";
  return {
    ...base,
    key: undeclaredKey(name),
    secondary: true,
    severity: test.detail && (isStrictness || isConsumers) ? "warning" : "error",
    message: `${from} loads "${name}", which ${importer.package} does not bring with it`,
    fix: `add "${name}" to dependencies if it is a peer of ${importer.package}; otherwise update ${importer.package} or tell its author`,
  };
}
