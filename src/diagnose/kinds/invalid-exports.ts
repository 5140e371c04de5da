import { isRecord } from "../../base/records.js";
import { fileOf } from "../../model/package-files.js";
import { allTargets, isValidTarget, subpathsOf } from "../../suites/checks/exports-map.js";
import type { Cause, Failure } from "../cause.js";
import { nameOf, placeOf } from "../crash.js";
import { clip, listOf } from "../words.js";

const REFUSED = /ERR_INVALID_PACKAGE_(TARGET|CONFIG)|Invalid "exports"|Invalid package config/;
const NOT_EXPORTED =
  /(?:Package subpath '(.+?)' is not defined by "exports"|No "exports" main defined) in (.+?package\.json)/;

export function invalidExports(failure: Failure): Cause | undefined {
  return malformed(failure) ?? notExported(failure) ?? undefinedImport(failure) ?? refusedElsewhere(failure);
}

function malformed({ test, crash, facts }: Failure): Cause | undefined {
  const { exports } = facts.manifest;
  // TypeScript just finds nothing where Node explains itself.
  const isRefused = REFUSED.test(crash.text) || (test.suite === "types" && /^error TS2307/m.test(crash.text));
  const keys = isRecord(exports) ? Object.keys(exports) : [];
  const strays = keys.some((key) => key.startsWith(".")) ? keys.filter((key) => !key.startsWith(".")) : [];
  if (isRefused && strays.length > 0) {
    return {
      kind: "invalid-exports",
      key: "exports keys",
      message: `"exports" mixes subpaths with ${listOf(strays.map(quoted))}, so Node rejects all of it`,
      fix: 'start every subpath with "./", and put conditions inside a subpath such as "."',
    };
  }
  const invalid = [...subpathsOf(exports).values()]
    .flatMap((value) => allTargets(value).map(({ path }) => path))
    .filter((path) => !isValidTarget(path));
  const [first] = invalid;
  if (first === undefined || !(isRefused || invalid.some((path) => fileOf(path) === test.detail?.target)))
    return undefined;
  const mended = `./${fileOf(first)}`;
  return {
    kind: "invalid-exports",
    key: "exports targets",
    message: `"exports" points at ${listOf(invalid.map(quoted))}, but a target must start with "./" and stay inside the package`,
    fix: isValidTarget(mended)
      ? `write ${quoted(first)} as ${quoted(mended)}`
      : "point it at a file of the package's own that re-exports what you need",
  };
}

function notExported({ test, crash, facts }: Failure): Cause | undefined {
  const [found, subpath = ".", manifestPath] = NOT_EXPORTED.exec(crash.text) ?? [];
  if (!found) return undefined;
  const owner = placeOf(manifestPath)?.package ?? facts.name;
  if (owner !== facts.name) {
    const importer = placeOf(/imported from (.+)/.exec(crash.text)?.[1]) ?? crash.place;
    return {
      kind: "invalid-exports",
      key: `not exported ${owner}`,
      item: quoted(owner + subpath.slice(1)),
      message: (specifiers) =>
        `${importer?.file ? nameOf(importer, facts.name) : "the package"} loads ${specifiers}, which the "exports" of ${owner} does not offer to it`,
      fix: `load what ${owner} exports, in a way that it offers, or depend on a version of it that has this path`,
    };
  }
  const isListed = subpathsOf(facts.manifest.exports).has(subpath);
  const target = test.detail?.target ?? (subpath === "." ? facts.manifest.main : undefined);
  return {
    kind: "invalid-exports",
    key: `not exported ${isListed}`,
    item: quoted(subpath),
    message: (subpaths) =>
      isListed
        ? `"exports" has ${subpaths}, but under no condition that matches ${test.detail?.way ?? "how it was loaded"}${target ? `, so ${target} is out of reach` : ""}`
        : `"exports" does not list ${subpaths}${target ? `, and hides "main" (${target})` : ""}`,
    fix: isListed
      ? 'add a "require", "import" or "default" condition to it'
      : `add ${quoted(subpath)}: ${quoted(`./${fileOf(String(target ?? "<file>"))}`)} to "exports"`,
  };
}

function undefinedImport({ crash }: Failure): Cause | undefined {
  if (!/ERR_PACKAGE_IMPORT_NOT_DEFINED|Invalid "imports"/.test(crash.text)) return undefined;
  const specifier = /["'](#.*?)["']/.exec(crash.headline)?.[1];
  return {
    kind: "invalid-exports",
    key: "imports",
    item: specifier ? quoted(specifier) : clip(crash.headline),
    message: (specifiers) => `"imports" in package.json has no valid target for ${specifiers}`,
    fix: 'map it in "imports" to a packed file, or have the build replace it',
  };
}

/** In a dependency, or in a package.json further down. */
function refusedElsewhere({ crash }: Failure): Cause | undefined {
  const place = REFUSED.test(crash.headline) ? placeOf(/\/\S*package\.json/.exec(crash.headline)?.[0]) : undefined;
  if (!place) return undefined;
  const file = nameOf(place, "");
  return {
    kind: "invalid-exports",
    key: `refused ${file}`,
    message: `Node rejects ${file}`,
    fix: "mend that file as the output says, or depend on a version without the mistake",
  };
}

function quoted(text: string): string {
  return `"${text}"`;
}
