// Finds the paths by which a config reaches out of its project: named outright, or through a symbolic link.
import fs from "node:fs";
import path from "node:path";
import type { Inspection } from "../inspect.js";
import { isInside, realPath } from "../paths.js";
import { type Origin, under } from "../settings.js";
import { globTestFiles } from "../test-glob.js";

export interface OutsidePath {
  /** With links followed. */
  file: string;
  access: "read" | "write";
  origin: Origin;
}

export async function findOutsidePaths(inspection: Inspection): Promise<OutsidePath[]> {
  const { settings, rootDir, locksFolder, compare, additionalFiles, mise, root } = inspection;
  const check = (
    file: string,
    origin?: Origin,
    access: OutsidePath["access"] = "read",
    walk = escapes,
  ): OutsidePath[] => {
    const boundary = origin && boundaryOf(file, origin, inspection);
    return boundary ? walk(file, realPath(boundary)).map((each) => ({ file: each, access, origin })) : [];
  };
  const originOf = (key: string): Origin | undefined => under(settings, key)[0]?.origin;
  const passed = under(settings, "sandbox.passFiles").filter(({ value }) => isInside(String(value), root));
  return [
    ...check(rootDir, originOf("rootDir"), "read", leaves),
    ...(await testFiles(inspection)).flatMap((file) => check(file, originOf("entries"))),
    ...additionalFiles.flatMap((each) => (each.kind === "copy" ? check(each.source, each.origin) : [])),
    ...passed.flatMap(({ value, origin }) => check(String(value), origin)),
    ...(mise?.uses ?? []).flatMap(({ kind, text, origin }) => (kind === "file" ? check(text, origin) : [])),
    ...(path.isAbsolute(compare) ? check(compare, originOf("compare"), "read", leaves) : []),
    ...(locksFolder ? check(locksFolder, originOf("locks"), "write") : []),
  ];
}

/** The folder that a path must stay in to need no trust. Undefined when it may be anywhere. */
function boundaryOf(file: string, { scope, source }: Origin, { root, layers }: Inspection): string | undefined {
  // A link in the project is the project's doing, whoever named it.
  if (isInside(file, root)) return root;
  if (scope === "user") return undefined;
  // A config that stands above the project may name what stands beside it.
  return layers.has(source) && isInside(root, path.dirname(source)) ? path.dirname(source) : root;
}

function leaves(file: string, boundary: string): string[] {
  return [realPath(file)].filter((real) => !isInside(real, boundary));
}

/** Where the path leaves the boundary, or else where the links below it do. */
function escapes(file: string, boundary: string, seen = new Set<string>()): string[] {
  const real = realPath(file);
  if (!isInside(real, boundary)) return [real];
  if (seen.has(real) || !fs.existsSync(real) || !fs.statSync(real).isDirectory()) return [];
  seen.add(real);
  return fs
    .readdirSync(real, { withFileTypes: true })
    .filter((entry) => !entry.isFile())
    .flatMap((entry) => escapes(path.join(real, entry.name), boundary, seen));
}

async function testFiles({
  entries,
  rootDir,
  locksFolder,
  merged: { matchIgnore = [] },
}: Inspection): Promise<string[]> {
  const matches = entries.map(({ fileTests }) =>
    fileTests ? globTestFiles(fileTests.testMatch, { rootDir, matchIgnore, locksFolder }) : [],
  );
  return [...new Set((await Promise.all(matches)).flat())];
}
