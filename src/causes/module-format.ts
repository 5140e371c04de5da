// Node reads a file as one kind of module, and it is written or loaded as the other.

import { isBuiltin } from "node:module";
import { dependencyOn, optionalPeersOf } from "../model/dependencies.js";
import { packedFiles, withExtension } from "../model/package-files.js";
import type { Place, Problem } from "../model/report.js";
import { BREAKING } from "../model/words.js";
import type { Cause, Failure } from "./cause.js";
import { fileAtFault, nameOf } from "./errors.js";

type Of<Type extends Problem["type"]> = Problem & { type: Type };

const kind = "module-format";
/** CommonJS in a file that Node reads as an ES module fails in several ways, which are one mistake. */
export const COMMONJS_AS_ESM = "format exports";

/** What is true of the file, and the fix. */
const MISMATCHES = {
  exports: [
    "uses CommonJS (require or exports), but Node reads it as an ES module",
    'rename it to .cjs, build it as ESM, or take "type": "module" out of package.json',
  ],
  paths: ["uses __dirname or __filename, which an ES module does not have", "derive the path from import.meta.url"],
  "bundled-require": [
    "is an ES module with CommonJS bundled into it, which calls require",
    "leave that dependency out of the bundle, or define require with createRequire(import.meta.url)",
  ],
  esm: [
    "has ES module syntax, but Node reads it as CommonJS",
    'rename it to .mjs, put a package.json with "type": "module" in its folder, or build it as CommonJS',
  ],
} as const;

export function moduleFormat(failure: Failure): Cause | undefined {
  const { problem, place } = failure.test.error ?? {};
  switch (problem?.type) {
    case "required-esm":
      return requiredModule(problem, failure);
    case "missing-file":
      return inexactImport(problem, failure);
    case "unknown-extension":
      return typeScriptSource(problem.place, failure);
    case "syntax":
      return typeScriptSource(place, failure);
    case "commonjs-in-esm":
      return mismatch(problem.uses, failure);
    case "esm-in-commonjs":
      return typeScriptSource(place, failure) ?? mismatch("esm", failure);
    case "missing-export":
      return missingExport(problem, failure);
    case "json-without-attribute":
      return jsonImport(nameOf(problem.place, failure.facts.name), failure);
    default:
      return undefined;
  }
}

function requiredModule(problem: Of<"required-esm">, failure: Failure): Cause {
  const { test, facts } = failure;
  const { place: required, importer = test.error?.place, isAsync } = problem;
  const who = importer ? nameOf(importer, facts.name) : fileAtFault(failure);
  if (required?.package && required.package !== importer?.package && required.package !== facts.name) {
    return {
      kind,
      fault: `requires ${required.package}`,
      // The consumer chooses the version of an optional peer, and pkgtest took the newest.
      level: optionalPeersOf(facts.manifest).includes(required.package) ? "warning" : undefined,
      message: `${who} requires "${required.package}", which is only an ES module`,
      fix: `load "${required.package}" with import(), bundle it, use a CommonJS version of it, or raise engines.node to "^20.19 || >=22.12"${BREAKING}`,
    };
  }
  if (importer?.package === facts.name && isMeantForNewerNode(failure)) return shimForNewerNode(who);
  const file = required ? nameOf(required, facts.name) : "a file";
  return {
    kind,
    fault: `format ${required ? file : who}`,
    group: COMMONJS_AS_ESM,
    secondary: true,
    message: `${who} requires ${file}, which Node reads as an ES module${isAsync ? " with top-level await" : ""}`,
    fix: "load it with import(), or provide a CommonJS build of it that ends in .cjs",
  };
}

/** It loads on a Node that can require an ES module, and no older one was promised. */
export function isMeantForNewerNode({ facts, runs }: Failure): boolean {
  const works = runs.some((run) => run.test.status === "passed" && run.project.layout !== "pnp");
  return !facts.manifest.engines?.node && works;
}

export function shimForNewerNode(file: string): Cause {
  return {
    kind,
    fault: `shim ${file}`,
    group: "shim",
    level: "warning",
    item: file,
    message: (files) => `older Node cannot load ${files}, which would require one of the package's ES modules`,
    fix: 'say so in engines.node: "^20.19 || >=22.12"',
  };
}

/** `import` adds no extension and looks for no index.js. */
function inexactImport({ place, importer, by, isInexact }: Of<"missing-file">, failure: Failure): Cause | undefined {
  const { test, facts } = failure;
  // PnP does not say who asked.
  if (by !== "import" || (importer ? !importer.package : !place.package || !place.file)) return undefined;
  const isOwn = place.package === facts.name;
  const meant = isOwn ? withExtension(place.file || ".", packedFiles(facts)) : undefined;
  if (isOwn ? !meant : !isInexact && /\.[cm]?js$|^$/.test(place.file)) return undefined;
  // Frameworks without "exports" document such imports, and their own bundlers resolve them.
  const isOfPeer = dependencyOn(facts.manifest, place.package)?.field === "peerDependencies";
  const imported = nameOf(place, facts.name).replace(/\/$/, "");
  return {
    kind,
    fault: `inexact import ${imported}`,
    group: `inexact import${isOfPeer ? " of a peer" : ""}`,
    circumstance: isOfPeer ? "other-host" : undefined,
    secondary: !importer,
    message: `${importer ? nameOf(importer, facts.name) : (test.subject?.file ?? test.name)} imports ${imported || "a folder"} without a file extension, which an ES module must give`,
    fix: `write each import's full path${meant ? `, as for ${meant}` : ""}; TypeScript enforces that with "module": "nodenext"`,
  };
}

function typeScriptSource(place: Place | undefined, { test: { subject }, facts }: Failure): Cause | undefined {
  if (!place?.package || !/\.([cm]?ts|tsx)$/.test(place.file)) return undefined;
  // A subpath that names its sources is for tools that compile them.
  const isMeant = subject?.role !== "root" && subject?.role !== "bin" && subject?.file === place.file;
  const item = nameOf(place, facts.name);
  return {
    kind,
    fault: `typescript ${item}`,
    group: `typescript ${isMeant}`,
    circumstance: isMeant ? "other-host" : undefined,
    item,
    message: (files) => `Node does not run TypeScript from an installed package, so it cannot load ${files}`,
    fix: "point package.json and imports at the compiled JavaScript",
  };
}

function mismatch(how: keyof typeof MISMATCHES, failure: Failure): Cause | undefined {
  const place = failure.test.error?.place;
  if (place && !place.package) return undefined;
  const [what, fix] = MISMATCHES[how];
  const file = fileAtFault(failure);
  const owner = place?.package === failure.facts.name ? undefined : place?.package;
  return {
    kind,
    fault: `format ${file}`,
    group: `format ${how}${owner ? ` ${owner}` : ""}`,
    item: file,
    message: (files) => `${file} ${what}${files === file ? "" : ` (seen in ${files})`}`,
    fix: owner ? `load a build of ${owner} that Node can run, or bundle it` : fix,
  };
}

function missingExport({ name, specifier, isCommonJs }: Of<"missing-export">, failure: Failure): Cause | undefined {
  // What a built-in module exports is a matter of Node's version.
  if (specifier.startsWith("node:") || isBuiltin(specifier)) return undefined;
  return {
    kind,
    fault: `export ${name} of ${specifier}`,
    group: `export of ${specifier}`,
    message: `${fileAtFault(failure)} imports { ${name} } from "${specifier}", ${isCommonJs ? "a CommonJS module in which Node cannot see that name" : "which has no such export"}`,
    fix: isCommonJs
      ? `import the default export of "${specifier}", and take ${name} from that`
      : `import a name that "${specifier}" exports (of CommonJS, Node may see only the default), or depend on a version that has it`,
  };
}

function jsonImport(file: string, { test }: Failure): Cause {
  return {
    kind,
    fault: `json import ${file}`,
    group: "json import",
    message: `${test.subject?.file ?? test.name} or a file that it loads imports ${file} without { type: "json" }`,
    fix: 'add with { type: "json" } to the import (Node 18.20 and later), or read the file through createRequire',
  };
}
