import { isBuiltin } from "node:module";
import satisfies from "semver/functions/satisfies.js";
import { dependencyOn } from "../../model/dependencies.js";
import { withExtension } from "../../model/package-files.js";
import { HAS_REQUIRE_ESM } from "../../suites/checks/loads.js";
import type { Cause, Failure } from "../cause.js";
import { nameOf, placeOf } from "../crash.js";
import { packedFiles } from "../manifest.js";
import { unresolvedIn } from "../unresolved.js";

type Explanation = Omit<Cause, "kind">;

const COMMONJS_AS_ESM = "uses CommonJS (require or exports), but Node reads it as an ES module";
/** Each is what Node says, what is then true of the file, and the fix. */
const MISMATCHES: [RegExp, string, string][] = [
  [
    /\b(require|exports|module) is not defined in ES module scope/,
    COMMONJS_AS_ESM,
    'rename it to .cjs, build it as ESM, or take "type": "module" out of package.json',
  ],
  [
    /\b(__dirname|__filename) is not defined/,
    "uses __dirname or __filename, which an ES module does not have",
    "derive the path from import.meta.url",
  ],
  [
    /Dynamic require of ".*" is not supported|Calling `require` for ".*" in an environment/,
    "is an ES module with CommonJS bundled into it, which calls require",
    "leave that dependency out of the bundle, or define require with createRequire(import.meta.url)",
  ],
  [
    /Cannot use import statement outside a module|Unexpected token 'export'|Cannot use 'import\.meta' outside a module|await is only valid in async functions and the top level|ERR_AMBIGUOUS_MODULE_SYNTAX/,
    "has ES module syntax, but Node reads it as CommonJS",
    'rename it to .mjs, put a package.json with "type": "module" in its folder, or build it as CommonJS',
  ],
];

export function moduleFormat(failure: Failure): Cause | undefined {
  const rules = [requiredModule, inexactImport, typeScriptSource, mismatch, missingExport, jsonImport, catchingShim];
  for (const rule of rules) {
    const explanation = rule(failure);
    if (explanation) return { kind: "module-format", ...explanation };
  }
  return undefined;
}

function requiredModule(failure: Failure): Explanation | undefined {
  const { test, crash, facts, runs } = failure;
  const { way, format, target } = test.detail ?? {};
  const isRefused = /ERR_REQUIRE_(ESM|ASYNC_MODULE)|require\(\) of ES Module/.test(crash.text);
  // Where Node can require an ES module, a CommonJS or UMD file that it takes for one fails in some way of its own.
  const isMisread =
    /is not defined|Cannot (set|read) propert(y|ies) .*of undefined/.test(crash.headline) &&
    crash.place?.file === target;
  const isRefusedElsewhere = runs.some((run) => run.test.output.includes("ERR_REQUIRE_ESM"));
  if (
    way === "require" &&
    format === "esm" &&
    (isRefused || isMisread || (isRefusedElsewhere && crash.place?.file === target))
  ) {
    return {
      key: formatKey(COMMONJS_AS_ESM),
      item: target,
      message: (files) => `"exports" offers ${files} to require, but Node reads it as an ES module`,
      fix: 'give the "require" condition a CommonJS file that ends in .cjs',
    };
  }
  if (!isRefused) return undefined;
  const [, wanted, from] = /require\(\) of ES Module (.+?)(?: from (.+?))? not supported/.exec(crash.text) ?? [];
  const required = placeOf(wanted);
  const importer = placeOf(from) ?? crash.place;
  const who = importer ? nameOf(importer, facts.name) : (target ?? test.name);
  if (required?.package && required.package !== importer?.package && required.package !== facts.name) {
    // The consumer chooses the version of an optional peer, and pkgtest took the newest.
    const isChosen = test.detail && facts.manifest.peerDependenciesMeta?.[required.package]?.optional;
    return {
      key: `requires ${required.package}`,
      severity: isChosen ? "warning" : "error",
      message: `${who} requires "${required.package}", which is only an ES module`,
      fix: `load "${required.package}" with import(), bundle it, use a CommonJS version of it, or raise engines.node to "^20.19 || >=22.12"`,
    };
  }
  if (importer?.package === facts.name && isMeantForNewerNode(failure)) return shim(who);
  return {
    key: formatKey(COMMONJS_AS_ESM),
    secondary: true,
    message: `${who} requires ${required ? nameOf(required, facts.name) : "a file"}, which Node reads as an ES module${wanted ? "" : " with top-level await"}`,
    fix: "load it with import(), or provide a CommonJS build of it that ends in .cjs",
  };
}

/** A shim may catch Node's error and throw its own. It is one if the package's root is only an ES module. */
function catchingShim(failure: Failure): Explanation | undefined {
  const { test, project, crash, facts } = failure;
  if (test.detail?.format !== "commonjs" || satisfies(project.node, HAS_REQUIRE_ESM)) return undefined;
  const has = (way: string): boolean => project.tests.some(({ name }) => name === `${way} ${facts.name}`);
  const isThrown = crash.headline.startsWith("Error: ") && crash.place?.package === facts.name;
  return isThrown && has("import") && !has("require") && isMeantForNewerNode(failure)
    ? shim(crash.place?.file)
    : undefined;
}

/** It loads on a Node that can require an ES module, and no older one was promised. */
function isMeantForNewerNode({ test, facts, runs }: Failure): boolean {
  const works = runs.some((run) => run.test.status === "passed" && run.project.layout !== "pnp");
  return test.detail !== undefined && !facts.manifest.engines?.node && works;
}

function shim(file: string | undefined): Explanation {
  return {
    key: "shim",
    severity: "warning",
    item: file,
    message: (files) => `older Node cannot load ${files}, which would require one of the package's ES modules`,
    fix: 'say so in engines.node: "^20.19 || >=22.12"',
  };
}

/** `import` adds no extension and looks for no index.js. */
function inexactImport({ test, crash, facts }: Failure): Explanation | undefined {
  const unresolved = unresolvedIn(crash);
  if (unresolved?.type !== "file" || unresolved.by !== "import") return undefined;
  const { place, importer } = unresolved;
  // PnP does not say who asked.
  if (importer ? !importer.package : !place.package || !place.file) return undefined;
  const isOwn = place.package === facts.name;
  const meant = isOwn ? withExtension(place.file || ".", packedFiles(facts)) : undefined;
  if (isOwn ? !meant : !/Did you mean to import|Directory import/.test(crash.text) && /\.[cm]?js$|^$/.test(place.file))
    return undefined;
  // Frameworks without "exports" document such imports, and their own bundlers resolve them.
  const isOfPeer = test.detail && dependencyOn(facts.manifest, place.package)?.field === "peerDependencies";
  return {
    key: isOfPeer ? "inexact import of a peer" : "inexact import",
    severity: isOfPeer ? "warning" : "error",
    secondary: !importer,
    message: `${importer ? nameOf(importer, facts.name) : (test.detail?.target ?? test.name)} imports ${nameOf(place, facts.name) || "a folder"} without a file extension, which an ES module must give`,
    fix: `write each import's full path${meant ? `, as for ${meant}` : ""}; TypeScript enforces that with "module": "nodenext"`,
  };
}

function typeScriptSource({ test, crash, facts }: Failure): Explanation | undefined {
  const named = placeOf(
    /(?:Unknown file extension "\.[cm]?tsx?"|under node_modules,) for "?([^"\n]+)/.exec(crash.text)?.[1],
  );
  const place = named ?? (crash.headline.startsWith("SyntaxError") ? crash.place : undefined);
  if (!place?.package || !/\.([cm]?ts|tsx)$/.test(place.file)) return undefined;
  // A subpath that names its sources is for tools that compile them.
  const isMeant = test.suite === "exports" && test.detail?.subject !== "." && test.detail?.target === place.file;
  return {
    key: `typescript ${isMeant}`,
    severity: isMeant ? "warning" : "error",
    item: nameOf(place, facts.name),
    message: (files) => `${files}: Node does not run TypeScript from an installed package`,
    fix: "point package.json and imports at the compiled JavaScript",
  };
}

function mismatch({ test, crash, facts }: Failure): Explanation | undefined {
  const [, what, fix = ""] = MISMATCHES.find(([pattern]) => pattern.test(crash.text)) ?? [];
  if (!what || (crash.place && !crash.place.package)) return undefined;
  const file = crash.place ? nameOf(crash.place, facts.name) : (test.detail?.target ?? "a file");
  const owner = crash.place?.package ?? facts.name;
  const isOwn = owner === facts.name;
  return {
    key: formatKey(what, isOwn ? "" : owner),
    item: file,
    message: (files) => `${file} ${what}${files === file ? "" : ` (seen in ${files})`}`,
    fix: isOwn ? fix : `load a build of ${owner} that Node can run, or bundle it`,
  };
}

function missingExport({ crash, facts }: Failure): Explanation | undefined {
  const ofCommonJs = /Named export '(.+?)' not found\. The requested module '(.+?)'/.exec(crash.text);
  const ofModule = /The requested module '(.+?)' does not provide an export named '(.+?)'/.exec(crash.text);
  const [name, module] = ofCommonJs ? [ofCommonJs[1], ofCommonJs[2]] : [ofModule?.[2], ofModule?.[1]];
  // What a built-in module exports is a matter of Node's version.
  if (!module || module.startsWith("node:") || isBuiltin(module)) return undefined;
  const file = crash.place ? nameOf(crash.place, facts.name) : "the package";
  return {
    key: `export of ${module}`,
    message: `${file} imports { ${name} } from "${module}", ${ofCommonJs ? "a CommonJS module in which Node cannot see that name" : "which has no such export"}`,
    fix: ofCommonJs
      ? `import the default export of "${module}", and take ${name} from that`
      : `import a name that "${module}" exports (of CommonJS, Node may see only the default), or depend on a version that has it`,
  };
}

function jsonImport({ test, crash, facts }: Failure): Explanation | undefined {
  const place = placeOf(/Module "(.+?)" needs an import (?:assertion|attribute)/.exec(crash.text)?.[1]);
  if (!place) return undefined;
  return {
    key: "json import",
    message: `${test.detail?.target ?? test.name} leads to an import of ${nameOf(place, facts.name)} that lacks { type: "json" }`,
    fix: 'add with { type: "json" } to the import (Node 18.20 and later), or read the file through createRequire',
  };
}

function formatKey(what: string, dependency = ""): string {
  return `format ${what} ${dependency}`;
}
