// Ranges that the registry cannot serve.

import type { Cause, Failure, ReviewedCause } from "../../causes/cause.js";
import { LOCAL_RANGE, localRange } from "../../causes/local-range.js";
import { dependenciesOf, dependencyOn, isRemote } from "../../model/dependencies.js";
import type { PackageFacts, ProjectResult } from "../../model/report.js";
import { clip, quoted } from "../../model/words.js";
import type { InstallObservation } from "../../observe/install-output.js";
import { inWords, requiredBy } from "../shared/required-tree.js";

export function unpublishableRange({ test, facts }: Failure): Cause[] {
  const { paths = [], unpublished = [] } = (test.observation ?? {}) as Partial<InstallObservation>;
  const dependencies = dependenciesOf(facts.manifest);
  const local = dependencies.filter(({ range }) => {
    if (!LOCAL_RANGE.test(range)) return false;
    const path = range.replace(/^(file:)?(\.\/)?/, "").replace(/\/$/, "");
    const isPacked = facts.files.some((file) => file === path || file.startsWith(`${path}/`));
    return !isPacked || paths.some((mentioned) => mentioned.includes(path));
  });
  if (local.length > 0) return local.map(localRange);
  return dependencies
    .filter(({ name, field }) => field !== "optionalDependencies" && unpublished.includes(name))
    .map(({ name, range }) => ({
      kind: "unpublishable-range",
      fault: "install",
      item: `"${name}": "${range}"`,
      message: (ranges) => `the registry has no version that matches ${ranges}`,
      fix: "publish that version first, or correct the name or the range; a private package needs its registry and login in .npmrc",
    }));
}

/** An optional dependency, or a dependency of a dependency. Yarn resolves even those that are for other platforms. */
export function absentFromRegistry({ test, facts }: Failure): Cause[] {
  const { notInRegistry = [] } = (test.observation ?? {}) as Partial<InstallObservation>;
  const yarnNote = "Yarn fails on a missing optional dependency, even one for another platform";
  return notInRegistry.map(({ name, range }) => {
    const isOwn = dependencyOn(facts.manifest, name) !== undefined;
    return {
      kind: "install-failed",
      fault: "install",
      item: clip(`${name}@${range}`),
      message: (packages) => `the install needs ${packages}, which the registry does not have`,
      fix: isOwn
        ? `publish that version first, or remove it from optionalDependencies: ${yarnNote}`
        : `update the dependency that asks for it, or check that your registry serves it: ${yarnNote}`,
    };
  });
}

/** pkgtest lets these install so that the rest can be tested, so no test shows what consumers would meet. */
export function remoteRanges({ manifest }: PackageFacts, projects: ProjectResult[]): ReviewedCause[] {
  const own = dependenciesOf(manifest).flatMap((each) =>
    isRemote(each) ? [{ name: each.name, item: quoted(each.name) }] : [],
  );
  const deeper = requiredBy(manifest, projects.findLast(({ installed }) => installed)?.installed).flatMap(
    (dependency) =>
      (dependency.copies[0]?.remote ?? [])
        .filter((name) => dependency.copies.every(({ remote }) => remote?.includes(name)))
        .map((name) => ({ name, item: `"${name}" (for ${inWords(dependency)})` })),
  );
  return [...own, ...deeper].map(({ name, item }) => ({
    kind: "unpublishable-range",
    fault: `remote range ${name}`,
    group: "remote range",
    level: "warning",
    item,
    message: (names) =>
      `it takes ${names} from git or a URL, which npm 12, pnpm 11 and, for git, Yarn 4.14 refuse by default`,
    fix: "depend on published versions at every depth, or bundle the code",
    projects,
  }));
}
