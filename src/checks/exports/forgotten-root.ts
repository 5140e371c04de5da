// A root that the package does not offer, although all signs are that its author thinks it does. Loading it shows why.
import { mainOf } from "../../model/entry-points.js";
import { allTargets, pickTarget, subpathsOf } from "../../model/exports-map.js";
import type { PackedPackage } from "../../model/package.js";
import { binsOf, fileOf, JAVASCRIPT, withExtension } from "../../model/package-files.js";
import type { Load } from "../shared/loads.js";

/** The files that every tarball has, whatever was built. */
const PAPERWORK = /^(package\.json|(readme|licen[cs]e|changelog)[^/]*)$/i;
/** Keys that look like a slip for a condition or a subpath, rather than like a runtime. */
const SLIP = /^(imports|requires|main|esm?|mjs|cjs|commonjs|def\w+|index)$|[./]/;

export function forgottenRoot(packed: PackedPackage): Load[] {
  const load = subpathsOf(packed.manifest.exports).size > 0 ? hiddenByExports(packed) : neverNamed(packed);
  return load ? [{ subpath: ".", key: ".", role: "root", conditions: [], format: "commonjs", ...load }] : [];
}

type Root = Pick<Load, "method" | "field" | "target">;

function hiddenByExports({ manifest, files }: PackedPackage): Root | undefined {
  const root = subpathsOf(manifest.exports).get(".");
  const [imported, required] = ["import", "require"].map((way) =>
    root === undefined ? undefined : pickTarget(root, ["node", "module-sync", way]),
  );
  if (required !== undefined) return undefined;

  const main = manifest.main ? mainOf(manifest, new Set(files))[0]?.target : undefined;
  const isCode = main !== undefined && JAVASCRIPT.test(main) && files.includes(main);
  if (isCode && ![...binsOf(manifest, files).values()].includes(main)) {
    if (root === undefined) return { method: "import", field: "main", target: main };
    // A CommonJS build of its own, beside the ES module that is all that `exports` offers.
    const isCommonJs = main.endsWith(".cjs") || (main.endsWith(".js") && manifest.type !== "module");
    const isOffered = allTargets(root).some((target) => fileOf(target.path) === main);
    if (imported && isCommonJs && !isOffered) return { method: "require", field: "main", target: main };
  }
  const slip = allTargets(root).find(
    (target) =>
      target.conditions.some((condition) => condition !== "default" && SLIP.test(condition)) &&
      JAVASCRIPT.test(target.path),
  );
  return slip && imported === undefined ? { method: "import", field: "exports", target: fileOf(slip.path) } : undefined;
}

function neverNamed({ manifest, files, hasIndexOnDisk }: PackedPackage): Root | undefined {
  const packed = new Set(files);
  if (mainOf(manifest, packed).length > 0 || binsOf(manifest, files).size > 0) return undefined;
  const forBundlers = typeof manifest.module === "string" && withExtension(manifest.module, packed);
  if (forBundlers) return { method: "import", field: "module", target: forBundlers };
  const isEmpty = files.every((file) => PAPERWORK.test(file)) && manifest.files?.length && !manifest.dependencies;
  return isEmpty || hasIndexOnDisk ? { method: "import", field: "main", target: "index.js" } : undefined;
}
