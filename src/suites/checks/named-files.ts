// The files that package.json promises, whether or not Node ever loads them.
import type { TestDetail } from "../../model/evidence.js";
import type { Tarball } from "../../model/package.js";
import { fileOf, typesOf, withExtension } from "../../model/package-files.js";
import { mainOf } from "./entry-points.js";
import { allTargets, isValidTarget, subpathsOf } from "./exports-map.js";

export type NamedFile = TestDetail & { target: string };

/** Any other condition is the author's own, and often points at sources that are rightly not packed. */
const PUBLIC_CONDITION =
  /^(default|import|require|node|node-addons|module|module-sync|types|browser|worker|workerd|deno|bun|edge-light|electron|react-native|react-server|production|development|style|sass|svelte|solid)$/;

export function namedFilesOf({ manifest, files }: Tarball): NamedFile[] {
  const packed = new Set(files);
  const subpaths = subpathsOf(manifest.exports);
  const named: NamedFile[] = [];
  for (const [subject, value] of subpaths) {
    for (const { path, conditions } of subject.endsWith("/") ? [] : allTargets(value)) {
      if (isValidTarget(path) && conditions.every((condition) => PUBLIC_CONDITION.test(condition))) {
        named.push({ subject, target: fileOf(path), field: "exports", conditions });
      }
    }
  }
  if (subpaths.size === 0) {
    named.push(...mainOf(manifest, packed).map(({ target }) => ({ subject: ".", target, field: "main" })));
  }
  for (const field of [...(subpaths.size > 0 ? ["main"] : []), "module", "browser"]) {
    const path = manifest[field];
    if (path && typeof path === "string") {
      named.push({ subject: ".", target: withExtension(path, packed) ?? fileOf(path), field });
    }
  }
  // With typesVersions, the field may name a file that exists only once it is mapped.
  const types = manifest.typesVersions ? undefined : typesOf(manifest, packed);
  if (types) named.push({ subject: ".", target: types.file, field: types.field });
  const first = new Map(named.toReversed().map((file) => [file.target, file]));
  return named.filter((file) => first.get(file.target) === file).map((file) => ({ ...file, way: "file" }));
}
