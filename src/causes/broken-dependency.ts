import { dependencyOn } from "../model/dependencies.js";
import type { Cause, Failure } from "./cause.js";
import { nameOf } from "./errors.js";
import { undeclaredFault } from "./undeclared-dependency.js";

/** Something that a dependency lacks, or that the package expects of one in vain. */
export function brokenDependency({ test, facts, project, runs }: Failure): Cause | undefined {
  const problem = test.error?.problem;
  if (problem?.type !== "missing-package" && problem?.type !== "missing-file") return undefined;
  const { importer } = problem;
  const name = problem.type === "missing-package" ? problem.name : problem.place.package;
  if (!name || !importer?.package) return undefined;
  const from = nameOf(importer, facts.name) || "the package";
  const wanted = problem.type === "missing-package" ? problem.specifier : nameOf(problem.place, "");
  const base = { kind: "broken-dependency", fault: `dependency ${wanted}`, group: `dependency ${name}` };

  if (importer.package === facts.name) {
    const field = dependencyOn(facts.manifest, name)?.field;
    const isInstalled = project.installed?.some((installed) => installed.name === name) ?? wanted !== name;
    if (field === "peerDependencies" && !isInstalled) {
      return {
        ...base,
        circumstance: "untested",
        message: `${from} loads the peer "${name}", which could not be installed in this project`,
        fix: "supply it through additionalDependencies to have this tested",
      };
    }
    if (field === "optionalDependencies" && !isInstalled) {
      return {
        ...base,
        message: `${from} loads "${name}" unconditionally, but it is optional and was not installed`,
        fix: "check that this version of it is published; load it in a try block, or move it to dependencies",
      };
    }
    return {
      ...base,
      message: `${from} loads "${wanted}", which the installed ${name} does not have`,
      fix: `use a path that ${name} has, or narrow its range to the versions that have this one`,
    };
  }

  if (problem.type === "missing-file") {
    const fix = `depend on a version of ${name} that works`;
    return { ...base, message: `${from} loads ${wanted}, which is not there`, fix };
  }
  // Only a strict layout minds a dependency's own undeclared dependency, and only its author can fix that.
  const isStrictness =
    project.layout !== "hoisted" &&
    !runs.some((run) => run.project.layout === "hoisted" && !run.project.variant && run.test.status === "failed");
  const isConsumers = dependencyOn(facts.manifest, importer.package)?.field === "peerDependencies";
  return {
    kind: base.kind,
    fault: undeclaredFault(name),
    secondary: true,
    level: isStrictness || isConsumers ? "warning" : undefined,
    message: `${from} loads "${name}", which ${importer.package} does not bring with it`,
    fix: `add "${name}" to dependencies if it is a peer of ${importer.package}; otherwise update ${importer.package} or tell its author`,
  };
}
