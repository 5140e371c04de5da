// Types that the declarations import, and that are in the project only because something else brings them.
import { isBuiltin } from "node:module";
import { stringsOf } from "../../base/records.js";
import type { ReviewedCause } from "../../causes/cause.js";
import { luckOf, undeclaredFault } from "../../causes/undeclared-dependency.js";
import { dependencyOn, optionalPeersOf, packageNameOf } from "../../model/dependencies.js";
import type { Manifest } from "../../model/package.js";
import type { PackageFacts, ProjectResult } from "../../model/report.js";
import type { Compiled } from "./compile.js";
import { type TypesObservation, typesIn } from "./observation.js";
import { importedNameOf, typesPackageOf } from "./tools.js";

/** `supplied` are the packages that the user adds to the project, as their consumers would. */
export function undeclaredAmong(
  { imports }: Compiled,
  manifest: Manifest,
  supplied: string[],
): TypesObservation["undeclared"] {
  const known = [importedNameOf(manifest.name), ...optionalPeersOf(manifest), ...supplied];
  const undeclared = imports.map(stringsOf).flatMap(({ file = "", specifier = "" }) => {
    const name = packageNameOf(specifier);
    const isListed = [name, typesPackageOf(name)].some((each) => known.includes(each) || dependencyOn(manifest, each));
    return isListed || isBuiltin(specifier) ? [] : [{ file, specifier }];
  });
  return undeclared.length > 0 ? undeclared : undefined;
}

/** Under Yarn PnP they do not compile, which is a finding of its own. */
export function typesFoundByLuck(_facts: PackageFacts, projects: ProjectResult[]): ReviewedCause[] {
  const compiling = projects.filter(({ tests }) => tests.some(({ suite }) => suite === "types"));
  if (compiling.some(({ layout }) => layout === "pnp")) return [];
  const tests = compiling.flatMap((project) => project.tests).filter(({ suite }) => suite === "types");
  return tests
    .flatMap((test) => typesIn(test).undeclared ?? [])
    .map(({ file, specifier }) => {
      const name = packageNameOf(specifier);
      return {
        kind: "broken-types",
        fault: undeclaredFault(name),
        level: "warning",
        secondary: true,
        message: `${file} needs the types of "${specifier}", which package.json does not list`,
        fix: `add "${name}" to dependencies, or as an optional peer, or keep it out of the public declarations`,
        audience: {
          breaks: "Yarn PnP, and any project in which nothing else brings it",
          works: luckOf(name, compiling),
        },
        projects: [],
      };
    });
}
