// Follows a package's own imports from its entry points, to find what loading them does not exercise.
//
// Only the few files that may have such a need are parsed whole.

import { isBuiltin } from "node:module";
import { groupBy } from "../../base/lists.js";
import { memoize } from "../../base/memoize.js";
import { dependencyOn, isPackageName, packageNameOf } from "../../model/dependencies.js";
import { subjectOf } from "../../model/entry-points.js";
import { lineThatIgnores } from "../../model/ignore.js";
import { TELLING_METHODS } from "../../model/node-features.js";
import { binsOf } from "../../model/package-files.js";
import type { ProjectSpec } from "../../model/project.js";
import type { TestSubject } from "../../model/report.js";
import type { ReadablePackage } from "../../model/suite.js";
import { listOf } from "../../model/words.js";
import { formatsIn, loadsOf } from "./loads.js";
import { modulesFrom } from "./module-graph.js";
import type { Need } from "./needs.js";
import { needsIn } from "./needs.js";
import { LARGEST_PARSED, MOST_PARSED } from "./parse-limits.js";

export interface Suspect {
  /** The entry point or bin that leads to it, with the file that asks. */
  subject: TestSubject & { file: string };
  need: Need;
}

const MOST_SUSPECTS = 200;
/** A file that asks for more is a table of adapters, each for those who have its package. */
const MOST_IN_A_FILE = 10;

/** Code that is named for a browser or another runtime is not read for what Node would lack. */
const NOT_FOR_NODE =
  /(^|[/._-])(browser|web|umd|iife|bun|deno|cloudflare|workerd|edge|fastly|react-native|expo|electron|\w*worker|worklet)($|[/._-])/i;

/** The entry points and bins whose code is read. */
export async function rootsOf(packed: ReadablePackage, project: ProjectSpec, ignore: string[]): Promise<TestSubject[]> {
  const loads = (await loadsOf(packed, project)).filter(
    ({ role, subpath }) => role !== "incidental" && !NOT_FOR_NODE.test(subpath),
  );
  const bins = [...binsOf(packed.manifest, packed.files)].map(([id, file]): TestSubject => ({ id, role: "bin", file }));
  return [...loads.map(subjectOf), ...bins].filter(({ id }) => !lineThatIgnores(ignore, id));
}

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
