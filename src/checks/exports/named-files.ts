// The files that package.json promises, whether or not Node ever loads them.

import { entryPointsOf, mainOf, roleOfNamed } from "../../model/entry-points.js";
import { allTargets, isValidTarget, pickTarget, starOf, subpathsOf } from "../../model/exports-map.js";
import type { Manifest, Tarball } from "../../model/package.js";
import { fileOf, JAVASCRIPT, typesOf, withExtension } from "../../model/package-files.js";
import type { TestSubject } from "../../model/report.js";

export type NamedFile = TestSubject & { file: string };

/** Any other condition is the author's own, and often points at sources that are rightly not packed. */
const PUBLIC_CONDITION =
  /^(default|import|require|node|node-addons|module|module-sync|types|browser|worker|workerd|deno|bun|edge-light|electron|react-native|react-server|production|development|style|sass|svelte|solid)$/;

const MOST_ONE_SIDED = 100;
const ROOT = { id: ".", role: "root" } as const;

export function namedFilesOf({ manifest, files }: Tarball): NamedFile[] {
  const packed = new Set(files);
  const subpaths = subpathsOf(manifest.exports);
  const named: NamedFile[] = [];
  for (const [subject, value] of subpaths) {
    for (const { path, conditions } of subject.endsWith("/") ? [] : allTargets(value)) {
      if (isValidTarget(path) && conditions.every((condition) => PUBLIC_CONDITION.test(condition))) {
        named.push({ id: subject, role: roleOfNamed(subject), file: fileOf(path), field: "exports", conditions });
      }
    }
  }
  named.push(...oneSidedFiles(manifest, files));
  if (subpaths.size === 0) {
    named.push(...mainOf(manifest, packed).map(({ target }) => ({ ...ROOT, file: target, field: "main" })));
  }
  for (const field of [...(subpaths.size > 0 ? ["main"] : []), "module", "browser"]) {
    const path = manifest[field];
    if (path && typeof path === "string") {
      named.push({ ...ROOT, file: withExtension(path, packed) ?? fileOf(path), field });
    }
  }
  // With typesVersions, the field may name a file that exists only once it is mapped.
  const types = manifest.typesVersions ? undefined : typesOf(manifest, packed);
  if (types) named.push({ ...ROOT, file: types.file, field: types.field });
  const first = new Map(named.toReversed().map((file) => [file.file, file]));
  return named.filter((file) => first.get(file.file) === file);
}

/** Where a wildcard has a build for `import` and one for `require`, what is in one of them and absent from the other. */
function oneSidedFiles(manifest: Manifest, files: readonly string[]): NamedFile[] {
  const packed = new Set(files);
  const subpaths = subpathsOf(manifest.exports);
  const lacking = (has: string, lacks: string): NamedFile[] =>
    entryPointsOf(manifest, files, ["node", has]).flatMap(({ subpath, key, target, role }) => {
      const other = pickTarget(subpaths.get(key), ["node", lacks]);
      const star = role === "wildcard" && JAVASCRIPT.test(target) && starOf(key, subpath);
      if (!star || !other?.path.includes("*") || JAVASCRIPT.test(star) !== !JAVASCRIPT.test(other.path)) return [];
      const file = fileOf(other.path.replaceAll("*", () => star));
      return packed.has(file) ? [] : [{ id: subpath, role, file, field: "exports", conditions: other.conditions }];
    });
  const [forRequire, forImport] = [lacking("import", "require"), lacking("require", "import")];
  // Files that differ on both sides are each build's own chunks.
  return forRequire.length > 0 && forImport.length > 0 ? [] : [...forRequire, ...forImport].slice(0, MOST_ONE_SIDED);
}
