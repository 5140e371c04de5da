// Decides whether a package claims to have types, and which entry points a TypeScript consumer could then import.

import { type EntryPoint, entryPointsOf } from "../../model/entry-points.js";
import { allTargets, subpathsOf } from "../../model/exports-map.js";
import type { Tarball } from "../../model/package.js";
import { binsOf, DECLARATION, declarationBeside, JAVASCRIPT, TYPESCRIPT, typesOf } from "../../model/package-files.js";
import type { Load } from "../shared/loads.js";
import type { TypesMode } from "./protocol.js";

type UsualMode = Extract<TypesMode, `nodenext-${string}` | "bundler">;

const CONDITIONS: Record<UsualMode, string[]> = {
  "nodenext-esm": ["node", "import"],
  "nodenext-commonjs": ["node", "require"],
  bundler: ["import"],
};

export function claimsTypes({ manifest, files }: Tarball, loads: Load[]): boolean {
  const packed = new Set(files);
  const targets = [...subpathsOf(manifest.exports).values()].flatMap((value) => allTargets(value));
  return (
    typesOf(manifest, packed) !== undefined ||
    manifest.typesVersions !== undefined ||
    packed.has("index.d.ts") ||
    targets.some(({ path, conditions }) => DECLARATION.test(path) || conditions.includes("types")) ||
    loads.some(
      ({ target, role }) => role !== "incidental" && JAVASCRIPT.test(target) && packed.has(declarationBeside(target)),
    )
  );
}

/** Each target is the declaration file where `exports` names one, and else the code. */
export function typedEntriesOf({ manifest, files }: Tarball, loads: Load[], mode: UsualMode): EntryPoint[] {
  const packed = new Set(files);
  const commands = new Set(binsOf(manifest, files).values());
  const entries = entryPointsOf(manifest, files, ["types", ...CONDITIONS[mode]]);
  const rootTypes = typesOf(manifest, packed)?.file ?? (packed.has("index.d.ts") ? "index.d.ts" : undefined);
  if (
    rootTypes &&
    subpathsOf(manifest.exports).size === 0 &&
    !entries.some(({ target }) => isCode(target) && packed.has(target))
  ) {
    return [{ subpath: ".", key: ".", field: "main", role: "root", target: rootTypes, conditions: ["types"] }];
  }

  const ways = (method: Load["method"]) =>
    new Set(loads.filter((load) => load.method === method).map(({ subpath }) => subpath));
  const [required, imported] = [ways("require"), ways("import")];
  return entries.filter(({ subpath, target, role }) => {
    if (role === "incidental" || !isCode(target) || commands.has(target)) return false;
    // A wildcard that reaches "x.d.ts" offers types for "x.js", and is not itself imported.
    if (role === "wildcard" && (DECLARATION.test(subpath) || TYPESCRIPT.test(subpath))) return false;
    const [own, other] = mode === "nodenext-commonjs" ? [required, imported] : [imported, required];
    return own.has(subpath) || !other.has(subpath);
  });
}

function isCode(file: string): boolean {
  return JAVASCRIPT.test(file) || DECLARATION.test(file) || TYPESCRIPT.test(file);
}
