// Which of the package's own files a failure is missing. The host asks too, to look for them on disk.
import { posix } from "node:path";
import { declarationBeside, JAVASCRIPT, typesOf } from "../model/package-files.js";
import type { PackageFacts, TestResult } from "../model/report.js";
import type { Crash } from "./crash.js";
import { binOf, packedFiles } from "./manifest.js";
import { typeErrorsIn } from "./type-errors.js";
import { unresolvedIn } from "./unresolved.js";

export interface Missing {
  /** As it was asked for, which may be without an extension, or with a wildcard. */
  file: string;
  /** The field of package.json, or the file, that asks for it. */
  wantedBy?: string;
}

type Package = Pick<PackageFacts, "name" | "manifest" | "files">;

export function missingIn(test: TestResult, crash: Crash, facts: Package): Missing[] {
  const { target, field, way } = test.detail ?? {};
  if (way === "later") {
    const file = laterFileOf(test);
    return file ? [{ file }] : [];
  }
  if (target && (way === "file" || isAbsent(target, facts))) {
    // An install script may have made the target, and something else be missing.
    const hasRun = crash.place?.package === facts.name && crash.place.file === target;
    if (!hasRun)
      return [{ file: target, wantedBy: field === "main" && !facts.manifest.main ? undefined : `"${field}"` }];
  }
  if (test.suite === "types") {
    const declared = test.detail?.subject === "." ? typesOf(facts.manifest, packedFiles(facts)) : undefined;
    return typeErrorsIn(test.output).flatMap(({ file, module }): Missing[] => {
      if (!file && module && declared && isAbsent(declared.file, facts))
        return [{ file: declared.file, wantedBy: `"${declared.field}"` }];
      if (!file || !module?.startsWith(".")) return [];
      const wanted = declarationBeside(posix.join(posix.dirname(file), module));
      const isPacked = [wanted, `${wanted}.d.ts`, `${wanted}/index.d.ts`].some((name) => packedFiles(facts).has(name));
      const isCode = /\.d\.[cm]?ts$/.test(wanted) || !/\.(css|s[ac]ss|less|json|svg|png|vue|svelte)$/.test(wanted);
      return isPacked || !isCode
        ? []
        : [{ file: /\.d\.[cm]?ts$/.test(wanted) ? wanted : `${wanted}.d.ts`, wantedBy: file }];
    });
  }
  const bin = binOf(test, facts);
  if (bin && !test.detail && !packedFiles(facts).has(bin)) return [{ file: bin, wantedBy: '"bin"' }];

  const unresolved = unresolvedIn(crash);
  if (unresolved?.type === "package" && unresolved.name === facts.name) {
    const file = unresolved.specifier.slice(facts.name.length + 1) || String(facts.manifest.main || "index.js");
    return isAbsent(file, facts) && facts.manifest.exports === undefined ? [{ file: posix.normalize(file) }] : [];
  }
  if (unresolved?.type !== "file" || unresolved.place.package !== facts.name) return [];
  const { place, importer } = unresolved;
  const file = posix.normalize(place.file || String(facts.manifest.main || "index.js")).replace(/\/$/, "");
  return isAbsent(file, facts)
    ? [{ file, wantedBy: importer?.package === facts.name ? importer.file : undefined }]
    : [];
}

/** The package's own file that a function would load. */
export function laterFileOf({ detail: { need, target = "" } = { subject: "" } }: TestResult): string | undefined {
  return need?.kind === "module" && need.name.startsWith(".")
    ? posix.join(posix.dirname(target), need.name)
    : undefined;
}

/** The files that a request may mean. */
export function spellingsOf(request: string): string[] {
  if (JAVASCRIPT.test(request)) return [request];
  const folder = request.replace(/\.d\.ts$/, "/index.d.ts");
  return [request, folder, ...[".js", ".json", ".node", "/index.js", "/index.json"].map((ending) => request + ending)];
}

function isAbsent(request: string, facts: Package): boolean {
  return !spellingsOf(request).some((file) => packedFiles(facts).has(file));
}
