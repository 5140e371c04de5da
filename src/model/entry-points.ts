// Lists what a package offers its consumers, from its package.json and the packed files.
import { isValidTarget, keyFor, pickTarget, starOf, subpathsOf, type Target } from "./exports-map.js";
import type { Manifest } from "./package.js";
import { fileOf, withExtension } from "./package-files.js";
import type { Role, TestSubject } from "./report.js";

export interface EntryPoint {
  subpath: string;
  /** The key of `exports` that it comes from. */
  key: string;
  field: "exports" | "main" | "module";
  role: Exclude<Role, "bin">;
  target: string;
  conditions: string[];
  /** A wildcard opens it, although its path says that it is not part of the API. */
  isInternal?: boolean;
}

/** `"./*": "./*"` and `"./dist/*": "./dist/*"` keep old deep imports working. They vouch for no file in particular. */
const OPENED_FOLDER = /^\.\/((dist|lib|src|build|out|esm?\d*|cjs|umd|amd|bundles?|internals?)\/.*|[^/]*)\*$/;
const INTERNAL = /\/(unsafe|unstable|internals?|private|_[^/]*)\//;
/** As the target of `"./deep/*"`, it gives a whole build another name. */
const WHOLE_BUILD = /^\.\/(dist|lib|src|build|out)\/\*$/;
/** What a wildcard sweeps up that nobody imports. */
const BYSTANDER =
  /(^|\/)(__\w+__|tests?|fixtures|examples?|_?chunks?|_virtual)\/|[./-](test|spec|stories|bench|config|min|umd|iife|global|worker)\.[cm]?js$/;

/** The entry points that a consumer with these conditions can reach, the root first. */
export function entryPointsOf(manifest: Manifest, files: readonly string[], active: readonly string[]): EntryPoint[] {
  const subpaths = subpathsOf(manifest.exports);
  if (subpaths.size === 0) return mainOf(manifest, new Set(files));

  const patterns = [...subpaths.keys()].filter((key) => key.includes("*"));
  // Beside a build, the sources are there to be read, or built by the consumer.
  const isBuilt = pickTarget(subpaths.get("."), active)?.path.startsWith("./src/") === false;
  const entries = [...subpaths].flatMap(([key, value]): EntryPoint[] => {
    const target = pickTarget(value, active);
    // Node 17 dropped folder mappings such as "./lib/". Packages keep them for older versions.
    if (!target || key.endsWith("/") || !(key === "." || key.startsWith("./"))) return [];
    if (!key.includes("*") || !target.path.includes("*") || !isValidTarget(target.path)) {
      const { path, conditions } = target;
      const subpath = key.replace("*", "x");
      return [{ subpath, key, field: "exports", role: roleOfNamed(key), target: fileOf(path), conditions }];
    }
    const isOpened = key === target.path && (OPENED_FOLDER.test(key) || (key.startsWith("./src/") && isBuilt));
    return expand(key, target, files, isOpened).filter(({ subpath }) => keyFor(subpath, subpaths, patterns) === key);
  });
  return entries.sort((a, b) => Number(b.subpath === ".") - Number(a.subpath === "."));
}

export function roleOfNamed(subpath: string): "root" | "subpath" {
  return subpath === "." ? "root" : "subpath";
}

/** Whether package.json gives its very name, and not a pattern. */
export function isNamed(role: Role): boolean {
  return role !== "wildcard" && role !== "incidental";
}

export function subjectOf({ subpath, role, target, field, conditions, isInternal }: EntryPoint): TestSubject {
  return {
    id: subpath,
    role,
    file: target,
    field,
    ...(conditions.length > 0 && { conditions }),
    ...(isInternal && { isInternal }),
  };
}

export function specifierOf(packageName: string, subpath: string): string {
  return packageName + subpath.slice(1);
}

/** The root as it is without `exports`. */
export function mainOf({ main }: Manifest, files: ReadonlySet<string>): EntryPoint[] {
  const declared = main && typeof main === "string" ? main : undefined;
  const target =
    (declared && withExtension(declared, files)) ?? withExtension(".", files) ?? (declared && fileOf(declared));
  return target ? [{ subpath: ".", key: ".", field: "main", role: "root", target, conditions: [] }] : [];
}

function expand(key: string, { path, conditions }: Target, files: readonly string[], isOpened: boolean): EntryPoint[] {
  return files.flatMap((file): EntryPoint[] => {
    const star = starOf(path, `./${file}`);
    // In a specifier these characters are URL syntax, so no consumer can name such a file.
    if (star === undefined || !isValidTarget(`./${file}`) || /[#?%]/.test(star)) return [];
    const isIncidental = isOpened || BYSTANDER.test(`/${file.slice(path.indexOf("*") - 2)}`);
    const subpath = key.replace("*", () => star);
    const entry = { subpath, key, field: "exports", target: file, conditions } as const;
    if (isIncidental) return [{ ...entry, role: "incidental" }];
    const isInternal = INTERNAL.test(subpath) || (key !== "./*" && WHOLE_BUILD.test(path));
    return [{ ...entry, role: "wildcard", ...(isInternal && { isInternal }) }];
  });
}
