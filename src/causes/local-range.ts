import { type Dependency, dependenciesOf } from "../model/dependencies.js";
import type { Cause, Failure } from "./cause.js";

/** These mean something only on the author's machine. */
export const LOCAL_RANGE = /^(workspace:|catalog:|link:|portal:|patch:|file:|\.{1,2}\/|\/|~\/)/;

/** Some managers install a link to nowhere without a word, and it shows only when code loads it. */
export function unlinkedDependency({ test, facts }: Failure): Cause[] {
  const problem = test.error?.problem;
  const lacked =
    problem?.type === "missing-package" ? problem.name : problem?.type === "missing-file" && problem.place.package;
  return dependenciesOf(facts.manifest)
    .filter(({ name, range }) => name === lacked && LOCAL_RANGE.test(range))
    .map(localRange);
}

export function localRange({ name, range, field }: Dependency): Cause {
  return {
    kind: "unpublishable-range",
    fault: `local range ${name}`,
    group: "local range",
    item: `"${name}": "${range}" in ${field}`,
    message: (ranges) => `the packed package.json has ${ranges}, which means nothing outside your repository`,
    fix: /^(workspace|catalog):/.test(range)
      ? "pack and publish with the manager that rewrites such ranges (pnpm, Yarn or Bun, never npm), or write a version range"
      : "depend on a published version, or bundle the code",
  };
}
