// Directives such as "use client", which tell a framework where an entry point runs. Bundlers drop them readily.
import * as z from "zod";
import { KB } from "../../base/units.js";
import { type EntryPoint, entryPointsOf } from "../../model/entry-points.js";
import type { Tarball } from "../../model/package.js";
import { JAVASCRIPT } from "../../model/package-files.js";
import type { ReadablePackage } from "../../model/suite.js";
import type { Release } from "../check.js";
import type { Change } from "./change.js";

const HEAD_BYTES = 8 * KB;
/** What may stand at the top of a file, up to its last directive. */
const PROLOGUE = /\s+|#!.*|\/\/.*|\/\*[\s\S]*?\*\/|["']([^"'\n]*)["'];?/gy;

export const directives = z.array(z.object({ file: z.string(), directive: z.string() }));
type Directives = z.output<typeof directives>;

export async function directivesOf(packed: ReadablePackage): Promise<Directives | undefined> {
  const targets = new Set(entriesOf(packed).map(({ target }) => target));
  const found = [...(await packed.read((file) => targets.has(file), HEAD_BYTES))].flatMap(([file, head]) =>
    [...head.toString().matchAll(PROLOGUE)].flatMap(([, directive = ""]) =>
      /^use (?!strict$)[\w ]{1,40}$/.test(directive) ? [{ file, directive }] : [],
    ),
  );
  return found.length > 0 ? found : undefined;
}

export function lostDirectives(ours: Release<Directives>, last: Release<Directives>): Change[] {
  if (!last.inspection) return [];
  const pairsOf = (release: Release<Directives>): string[][] => {
    const files = new Map<string, string[]>();
    for (const { file, directive } of release.inspection ?? [])
      files.set(file, [...(files.get(file) ?? []), directive]);
    return entriesOf(release).flatMap(({ subpath, target, method }) =>
      (files.get(target) ?? []).map((name) => [method, subpath, name]),
    );
  };
  const kept = new Set(pairsOf(ours).map(String));
  const offered = new Set(entriesOf(ours).map(({ method, subpath }) => String([method, subpath])));
  const lost = pairsOf(last).filter((pair) => !kept.has(String(pair)) && offered.has(String(pair.slice(0, 2))));
  return [
    ...new Map(
      lost.map(([, subpath, name]) => [`${subpath} ${name}`, { type: "directive" as const, subpath, name }]),
    ).values(),
  ];
}

function entriesOf({ manifest, files }: Pick<Tarball, "manifest" | "files">): (EntryPoint & { method: string })[] {
  return ["import", "require"]
    .flatMap((method) => entryPointsOf(manifest, files, [method]).map((entry) => ({ ...entry, method })))
    .filter(({ target, role }) => JAVASCRIPT.test(target) && role !== "incidental");
}
