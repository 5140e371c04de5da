// Where the declarations must compile as they did in another project, they are not compiled again.

import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../../base/lists.js";
import { memoize } from "../../base/memoize.js";
import { MB } from "../../base/units.js";
import { packageNameOf } from "../../model/dependencies.js";
import { installScriptsOf } from "../../model/install-scripts.js";
import type { Manifest } from "../../model/package.js";
import { DECLARATION, isTyped, JAVASCRIPT } from "../../model/package-files.js";
import type { ProjectResult } from "../../model/report.js";
import type { ReadablePackage, Repeat } from "../../model/suite.js";
import { withoutComments } from "../shared/without-comments.js";
import { isUsual, typesIn } from "./observation.js";

const LARGEST = 32 * MB;
const NAMES_A_MODULE = /(?<![\w"'])(?:from|import|require|declare module|types ?=) ?\(? ?["']([^"' ]+)["']/g;
const NOT_READ = ["version", "gitHead", "scripts"];

/** Whether the declarations are all that a compiler reads, wherever a manager puts other packages. */
export async function standsAlone(packed: ReadablePackage, targets: string[]): Promise<boolean> {
  const { name, imports } = packed.manifest;
  if (!isAsPacked(packed) || imports !== undefined) return false;
  const requests = await requestsIn(packed);
  const stemOf = (file: string): string => file.replace(/(\/index)?(\.d)?\.[cm]?[jt]sx?$|\/(index)?$/, "");
  const byStem = new Map(
    groupBy([...requests.keys()], (file) => stemOf(`/${file}`)).map((same) => [stemOf(`/${same[0]}`), same]),
  );
  // Sources are often packed beside the build, with their tests, and count only where an import leads to them.
  const reached = new Set([
    ...packed.files.filter((file) => DECLARATION.test(file)),
    ...targets.flatMap((file) => byStem.get(stemOf(`/${file}`)) ?? []),
  ]);
  for (const file of reached) {
    for (const specifier of requests.get(file) ?? []) {
      const isOwn = specifier === "node" || isBuiltin(specifier) || packageNameOf(specifier) === name;
      if (!isOwn && !specifier.startsWith(".")) return false;
      for (const next of byStem.get(stemOf(posix.resolve("/", posix.dirname(file), specifier))) ?? [])
        reached.add(next);
    }
  }
  return true;
}

const requestsIn = memoize(
  (packed: ReadablePackage) => packed.integrity,
  async (packed) => {
    const named = (text: Buffer): string[] =>
      [...withoutComments(String(text)).matchAll(NAMES_A_MODULE)].map(([, name = ""]) => name);
    return new Map([...(await packed.read(isTyped, LARGEST))].map(([file, text]) => [file, named(text)]));
  },
);

/** What the last release's trial takes from ours. */
export async function typesToRepeat(
  { tests: all, error, stopped }: ProjectResult,
  ours: ReadablePackage,
  last: ReadablePackage,
): Promise<Repeat["types"]> {
  const tests = all.filter((test) => test.suite === "types" && !typesIn(test).againstCode);
  if (tests.length === 0) return undefined;
  if (error || stopped || !(await haveSameTypes(ours, last)))
    return { hasErrors: tests.some((test) => test.status === "failed" && isUsual(test)) };
  return { tests: tests.map(({ log: _log, rerun: _rerun, ...test }) => ({ ...test, startMs: 0, durationMs: 0 })) };
}

async function haveSameTypes(ours: ReadablePackage, last: ReadablePackage): Promise<boolean> {
  const isRead = (file: string): boolean => isTyped(file) || (file.endsWith(".json") && file !== "package.json");
  const outlineOf = ({ manifest, files }: ReadablePackage): unknown => [
    fieldsOf(manifest),
    files.filter((file) => isRead(file) || JAVASCRIPT.test(file)).sort(),
  ];
  const isPlain = (each: ReadablePackage): boolean => isAsPacked(each) && each.siblings.length === 0;
  if (!isPlain(ours) || !isPlain(last) || !isDeepStrictEqual(outlineOf(ours), outlineOf(last))) return false;
  const [now, before] = await Promise.all([ours.read(isRead, LARGEST), last.read(isRead, LARGEST)]);
  return [...now].every(([file, text]) => text.length < LARGEST && before.get(file)?.equals(text));
}

function fieldsOf(manifest: Manifest): unknown {
  return Object.fromEntries(Object.entries(manifest).filter(([field]) => !NOT_READ.includes(field)));
}

/** An install script may write declarations, and managers differ over a `node_modules` in a tarball. */
function isAsPacked({ manifest, files }: ReadablePackage): boolean {
  const scripts = installScriptsOf(manifest, files.includes("binding.gyp"));
  return Object.keys(scripts).length === 0 && !files.some((file) => /(^|\/)node_modules\//.test(file));
}
