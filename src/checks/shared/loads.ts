// Decides in which ways each entry point is loaded.
import { posix } from "node:path";
import satisfies from "semver/functions/satisfies.js";
import { memoize } from "../../base/memoize.js";
import { MB } from "../../base/units.js";
import { type EntryPoint, entryPointsOf, isNamed, specifierOf } from "../../model/entry-points.js";
import type { ModuleType } from "../../model/names.js";
import { HAS_REQUIRE_ESM } from "../../model/node-features.js";
import { DECLARATION, JAVASCRIPT, TYPESCRIPT } from "../../model/package-files.js";
import type { ProjectSpec } from "../../model/project.js";
import type { ReadablePackage } from "../../model/suite.js";
import type { LoadRequest } from "./loading/protocol.js";

export interface Load extends EntryPoint {
  method: "import" | "require";
  /** How Node reads the target. */
  format: ModuleType;
}

/** As LICENSE or NOTICE. */
const DOCUMENT = /(^|\/)[A-Z][A-Z\d_-]{3,}$/;

export const MAX_MANIFEST_BYTES = MB;

export function requestFor(packageName: string, { subpath, method, format }: Load): LoadRequest {
  return { specifier: specifierOf(packageName, subpath), method, format };
}

/** Each entry point in each way that the package offers it. The ways of one entry point are next to each other. */
export async function loadsOf(packed: ReadablePackage, { node, checkedAs }: ProjectSpec): Promise<Load[]> {
  const formatOf = await formatsIn(packed);
  const shared = ["node", "node-addons", ...(satisfies(node, HAS_REQUIRE_ESM) ? ["module-sync"] : [])];
  const bySubpath = new Map<string, Load[]>();
  for (const method of ["require", "import"] as const) {
    for (const entry of entryPointsOf(packed.manifest, packed.files, [...shared, method])) {
      const load = { ...entry, method, format: formatOf(entry.target) };
      if (isOffered(load)) bySubpath.set(load.subpath, [...(bySubpath.get(load.subpath) ?? []), load]);
    }
  }
  return [...bySubpath.values()]
    .sort((a, b) => Number(b[0]?.subpath === ".") - Number(a[0]?.subpath === "."))
    .flatMap((loads) => {
      const wanted = loads.filter(({ method }) => checkedAs.includes(method === "import" ? "esm" : "commonjs"));
      // Either kind of project can use the other way, through import() or createRequire.
      return wanted.length > 0 ? wanted : loads;
    });
}

function isOffered({ method, key, subpath, target, format, conditions, role, field }: Load): boolean {
  if (DECLARATION.test(target)) return false;
  if (/\.(json|node)$/.test(target)) return method === "require" && (isNamed(role) || target.endsWith(".json"));
  const isBare = posix.extname(target) === "" && !DOCUMENT.test(target) && (field === "main" || isNamed(role));
  if (!(JAVASCRIPT.test(target) || isBare || (TYPESCRIPT.test(target) && isNamed(role)))) return false;
  // Where consumers write the extension themselves, a wildcard under "require" reaches the ES modules too.
  const isChosenByName = key.endsWith("*") && JAVASCRIPT.test(subpath);
  return method === "import" || format === "commonjs" || (conditions.includes("require") && !isChosenByName);
}

/** Gives how Node reads a file: by its extension, or else by the nearest package.json. */
export const formatsIn = memoize(
  (packed: ReadablePackage) => packed.integrity,
  async (packed) => {
    const isNested = (file: string): boolean => file.endsWith("/package.json");
    const nested = packed.files.some(isNested) ? await packed.read(isNested, MAX_MANIFEST_BYTES) : [];
    const isModule = new Map([[".", packed.manifest.type === "module"]]);
    for (const [file, text] of nested) isModule.set(posix.dirname(file), /"type"\s*:\s*"module"/.test(text.toString()));
    return (file: string): Load["format"] => {
      if (/\.m[jt]s$/.test(file)) return "esm";
      if (/\.(c[jt]s|json|node)$/.test(file)) return "commonjs";
      let folder = posix.dirname(file);
      while (!isModule.has(folder) && folder !== posix.dirname(folder)) folder = posix.dirname(folder);
      return isModule.get(folder) ? "esm" : "commonjs";
    };
  },
);
