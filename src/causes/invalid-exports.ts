import { oncePer } from "../base/memoize.js";
import { isRecord } from "../base/records.js";
import { allTargets, isValidTarget, subpathsOf } from "../model/exports-map.js";
import type { Manifest } from "../model/package.js";
import { fileOf } from "../model/package-files.js";
import type { Problem } from "../model/report.js";
import { listOf, quoted } from "../model/words.js";
import type { Cause, Failure } from "./cause.js";
import { nameOf } from "./errors.js";

const kind = "invalid-exports";

export function invalidExports(failure: Failure): Cause | undefined {
  const problem = failure.test.error?.problem;
  const malformed = malformedExports(failure, problem?.type === "invalid-package-json");
  if (malformed) return malformed;
  if (problem?.type === "not-exported") return notExported(problem, failure);
  if (problem?.type === "undefined-import") {
    return {
      kind,
      fault: `imports ${problem.specifier}`,
      group: "imports",
      item: problem.specifier ? quoted(problem.specifier) : "a specifier",
      message: (specifiers) => `"imports" in package.json has no valid target for ${specifiers}`,
      fix: 'map it in "imports" to a packed file, or have the build replace it',
    };
  }
  // In a dependency, or in a package.json further down.
  if (problem?.type !== "invalid-package-json" || !problem.place) return undefined;
  const file = nameOf(problem.place, "");
  return {
    kind,
    fault: `refused ${file}`,
    message: `Node rejects ${file}`,
    fix: "correct that file as the output says, or depend on a version without the mistake",
  };
}

const faultsOf = oncePer(({ exports }: Manifest) => {
  const keys = isRecord(exports) ? Object.keys(exports) : [];
  const targets = [...subpathsOf(exports).values()].flatMap((value) => allTargets(value).map(({ path }) => path));
  return {
    strays: keys.some((key) => key.startsWith(".")) ? keys.filter((key) => !key.startsWith(".")) : [],
    invalid: targets.filter((path) => !isValidTarget(path)),
  };
});

/** `isRefused` is whether a resolver has turned the package down. */
export function malformedExports({ test, facts }: Failure, isRefused: boolean): Cause | undefined {
  const { strays, invalid } = faultsOf(facts.manifest);
  if (isRefused && strays.length > 0) {
    return {
      kind,
      fault: "exports keys",
      message: `"exports" mixes subpaths with ${listOf(strays.map(quoted))}, so Node rejects all of it`,
      fix: 'start every subpath with "./", and put conditions inside a subpath such as "."',
    };
  }
  const [first] = invalid;
  if (first === undefined || !(isRefused || invalid.some((path) => fileOf(path) === test.subject?.file)))
    return undefined;
  const corrected = `./${fileOf(first)}`;
  return {
    kind,
    fault: `exports targets ${invalid}`,
    message: `"exports" points at ${listOf(invalid.map(quoted))}, but a target must start with "./" and stay inside the package`,
    fix: isValidTarget(corrected)
      ? `write ${quoted(first)} as ${quoted(corrected)}`
      : "point it at a file of the package's own that re-exports what you need",
  };
}

function notExported(problem: Problem & { type: "not-exported" }, { test, facts }: Failure): Cause {
  const { subpath, owner = facts.name, importer = test.error?.place } = problem;
  if (owner !== facts.name) {
    return {
      kind,
      fault: `not exported ${owner} ${subpath}`,
      group: `not exported ${owner}`,
      item: quoted(owner + subpath.slice(1)),
      message: (specifiers) =>
        `${importer?.file ? nameOf(importer, facts.name) : "the package"} loads ${specifiers}, which the "exports" of ${owner} does not allow`,
      fix: `load what ${owner} exports, in a way that it offers, or depend on a version of it that has this path`,
    };
  }
  const isListed = subpathsOf(facts.manifest.exports).has(subpath);
  const target = test.subject?.file ?? (subpath === "." ? facts.manifest.main : undefined);
  return {
    kind,
    fault: `not exported ${subpath}`,
    group: `not exported ${isListed}`,
    item: quoted(subpath),
    message: (subpaths) =>
      isListed
        ? `"exports" has ${subpaths}, but under no condition that matches how it was loaded${target ? `, so ${target} is out of reach` : ""}`
        : `"exports" does not list ${subpaths}${target ? `, and hides "main" (${target})` : ""}`,
    fix: isListed
      ? 'add a "require", "import" or "default" condition to it'
      : `add ${quoted(subpath)}: ${quoted(`./${fileOf(String(target ?? "<file>"))}`)} to "exports"`,
  };
}
