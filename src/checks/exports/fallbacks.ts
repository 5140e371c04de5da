// A file that package.json names may be missing without anyone meeting an error.
import type { Failure } from "../../causes/cause.js";
import { isLeftOut } from "../../causes/missing-file.js";
import { mainOf } from "../../model/entry-points.js";
import { allTargets, subpathsOf } from "../../model/exports-map.js";
import { binsOf, DECLARATION, declarationBeside, fileOf, JAVASCRIPT, packedFiles } from "../../model/package-files.js";
import { loadOf } from "./observation.js";

export function hasFallback({ test, facts }: Failure): boolean {
  const { field, id = "", role, file = "" } = test.subject ?? {};
  const { manifest, files } = facts;
  const isOnlyNamed = loadOf(test).method === "find";
  // Bundlers fall back to "main", and Node prefers "exports".
  if (field === "module" || field === "browser" || (field === "main" && manifest.exports)) return true;
  // A build may have a helper that the other does without.
  if (isOnlyNamed && role === "wildcard") return !isLeftOut(file, facts);
  // A wildcard that opens a folder outlives the folder, and names no file that anyone could miss.
  if (file.endsWith("/*") && id === `./${file}` && subpathsOf(manifest.exports).has("."))
    return !isLeftOut(file, facts);
  if (isOnlyNamed && DECLARATION.test(file)) {
    // TypeScript goes on to the next condition, or to a declaration beside the code. The types check sees if that works.
    const others = manifest.exports
      ? allTargets(subpathsOf(manifest.exports).get(id)).map(({ path }) => fileOf(path))
      : mainOf(manifest, packedFiles(facts)).map(({ target }) => target);
    return others.map(declarationBeside).some((other) => DECLARATION.test(other) && packedFiles(facts).has(other));
  }
  // `npm init` writes this "main" into packages that are only a command or only data.
  if (field !== "main" || file !== "index.js" || isLeftOut(file, facts)) return false;
  const bins = [...binsOf(manifest, files).values()];
  if (bins.length > 0) return bins.every((bin) => files.includes(bin));
  const hasCode = files.some((packed) => JAVASCRIPT.test(packed) || /\.[cm]?tsx?$/.test(packed));
  const hasData = files.some((packed) => !/^package\.json$|\.md$|^licen[cs]e/i.test(packed));
  return !hasCode && hasData && !manifest.scripts?.build;
}
