// Follows a package's own imports from its entry points, to find what loading them does not exercise.
//
// Only the few files that may have such a need are parsed whole.

import { isBuiltin } from "node:module";
import { groupBy } from "../../base/lists.js";
import { memoize } from "../../base/memoize.js";
import { dependencyOn, isPackageName, packageNameOf } from "../../model/dependencies.js";
import { TELLING_METHODS } from "../../model/node-features.js";
import type { TestSubject } from "../../model/report.js";
import type { ReadablePackage } from "../../model/suite.js";
import { listOf } from "../../model/words.js";
import { formatsIn } from "../shared/loads.js";
import { modulesFrom } from "../shared/module-graph.js";
import type { Need } from "../shared/needs.js";
import { needsIn } from "../shared/needs.js";
import { LARGEST_PARSED, MOST_PARSED } from "../shared/parse-limits.js";

export interface Suspect {
  /** The entry point or bin that leads to it, with the file that asks. */
  subject: TestSubject & { file: string };
  need: Need;
}

const MOST_SUSPECTS = 200;
/** A file that asks for more is a table of adapters, each for those who have its package. */
const MOST_IN_A_FILE = 10;

export const suspectsOf = memoize(
  (packed: ReadablePackage, roots: TestSubject[]) => JSON.stringify([packed.integrity, roots]),
  async (packed, roots): Promise<{ suspects: Suspect[]; cutShort: string[] }> => {
    const formatOf = await formatsIn(packed);
    const { modules, cutShort } = await modulesFrom(
      packed,
      roots.map(({ file = "" }) => file),
    );
    const suspects: Suspect[] = [];
    const unparsed: string[] = [];
    let parsedBytes = 0;
    for (const { file, source, requests, root } of modules) {
      const { id, role } = roots[root] as TestSubject;
      const doubtful = requests
        .filter(({ specifier, file: meant }) => (specifier.startsWith(".") ? !meant : isUndeclared(specifier, packed)))
        .map(({ specifier }) => specifier);
      const isWorthParsing =
        doubtful.length > 0 ||
        (formatOf(file) === "esm" && mayUseCommonJs(source)) ||
        [...TELLING_METHODS].some((name) => source.includes(`${name}(`));
      if (!isWorthParsing) continue;
      if (source.length > LARGEST_PARSED || parsedBytes > MOST_PARSED) {
        unparsed.push(file);
        continue;
      }
      parsedBytes += source.length;
      const needs = needsIn(source, formatOf(file)).filter(
        ({ kind, name }) => kind !== "module" || doubtful.includes(name),
      );
      const firsts = groupBy(needs, ({ name }) => name).map(([need]) => ({ subject: { id, role, file }, need }));
      if (firsts.length <= MOST_IN_A_FILE) suspects.push(...firsts);
    }
    const limits = [
      cutShort,
      unparsed.length > 0 &&
        `There was too much code to read ${listOf(unparsed)} for imports that happen only when a function is called.`,
      suspects.length > MOST_SUSPECTS && `Only the first ${MOST_SUSPECTS} imports that may fail later were looked up.`,
    ];
    return { suspects: suspects.slice(0, MOST_SUSPECTS), cutShort: limits.filter((each) => typeof each === "string") };
  },
);

function mayUseCommonJs(source: string): boolean {
  if (/\brequire\(/.test(source) && !/createRequire|typeof require\b/.test(source)) return true;
  return /\b__(dir|file)name\b/.test(source) && !/(const|let|var|typeof) __(dir|file)name\b/.test(source);
}

function isUndeclared(specifier: string, { manifest }: ReadablePackage): boolean {
  const name = packageNameOf(specifier);
  const isDeclared =
    name === manifest.name || dependencyOn(manifest, name) || Object.hasOwn(manifest.peerDependenciesMeta ?? {}, name);
  return isPackageName(name) && !isBuiltin(name) && !isDeclared;
}
