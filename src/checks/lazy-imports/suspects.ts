// Follows a package's own imports from its entry points, to find what loading them does not exercise.
//
// Patterns find the few files that are worth parsing, so a sound package costs one pass over its text.
import { isBuiltin } from "node:module";
import { groupBy } from "../../base/lists.js";
import { memoize } from "../../base/memoize.js";
import { MB } from "../../base/units.js";
import { dependencyOn, isPackageName, packageNameOf } from "../../model/dependencies.js";
import { NEWER_METHODS } from "../../model/node-features.js";
import type { TestSubject } from "../../model/report.js";
import type { ReadablePackage } from "../../model/suite.js";
import { formatsIn } from "../shared/loads.js";
import { ownFileOf, reachedFiles } from "../shared/reached-files.js";
import type { Need } from "./observation.js";

export interface Suspect {
  /** The entry point or bin that leads to it, with the file that asks. */
  subject: TestSubject & { file: string };
  need: Need;
}

const MOST_PARSED = 8 * MB;
const MOST_SUSPECTS = 50;
/** A file that asks for more is a table of adapters, each for those who have its package. */
const MOST_IN_A_FILE = 10;

export const suspectsOf = memoize(
  (packed: ReadablePackage, roots: TestSubject[]) => JSON.stringify([packed.integrity, roots]),
  async (packed, roots): Promise<Suspect[]> => {
    const formatOf = await formatsIn(packed);
    const isDoubtful = (from: string, specifier: string): boolean =>
      specifier.startsWith(".") ? !ownFileOf(packed, from, specifier) : isUndeclared(specifier, packed);

    const suspects: Suspect[] = [];
    let parsedBytes = 0;
    const files = roots.map(({ file = "" }) => file);
    for await (const { file, source, specifiers, root } of reachedFiles(packed, files)) {
      const { id, role } = roots[root] as TestSubject;
      const isWorthParsing =
        specifiers.some((specifier) => isDoubtful(file, specifier)) ||
        (formatOf(file) === "esm" && mayUseCommonJs(source)) ||
        [...NEWER_METHODS.keys()].some((name) => source.includes(`${name}(`));
      if (!isWorthParsing || parsedBytes > MOST_PARSED) continue;
      parsedBytes += source.length;
      const needs = (await import("../shared/needs.js"))
        .needsIn(source, formatOf(file))
        .filter(({ kind, name }) => kind !== "module" || (specifiers.includes(name) && isDoubtful(file, name)));
      const firsts = groupBy(needs, ({ name }) => name).map(([need]) => ({ subject: { id, role, file }, need }));
      if (firsts.length <= MOST_IN_A_FILE) suspects.push(...firsts);
    }
    return suspects.slice(0, MOST_SUSPECTS);
  },
);

function mayUseCommonJs(source: string): boolean {
  if (/\brequire\(/.test(source) && !/createRequire|typeof require\b/.test(source)) return true;
  return /\b__(dir|file)name\b/.test(source) && !/(const|let|var|typeof) __(dir|file)name\b/.test(source);
}

function isUndeclared(specifier: string, { manifest }: ReadablePackage): boolean {
  const name = packageNameOf(specifier);
  const isDeclared = name === manifest.name || dependencyOn(manifest, name) || manifest.peerDependenciesMeta?.[name];
  return isPackageName(name) && !isBuiltin(name) && !isDeclared;
}
