// Node, PnP's hooks, Bun and V8 give an error a code at most. What it is about, they say only in their fixed messages.
import { posix } from "node:path";
import { packageNameOf } from "../model/dependencies.js";
import type { Place, Problem } from "../model/report.js";
import { codeAt, placeOf } from "./places.js";

export interface ErrorFields {
  name: string;
  code?: string;
  message: string;
  /** The message with those of its causes, or all that a program printed. */
  text: string;
  stack: string;
  /** The line of code that Node showed. */
  source: string;
  /** The file of a failed system call. */
  path?: string;
  /** The file whose `require` failed. */
  requiredBy?: string;
}

type Reader = (error: ErrorFields, place: Place | undefined) => Problem | undefined;

const READERS: Reader[] = [refusedByPackageJson, lackedBySystem, unresolved, wrongFormat, thrownByV8];

export function problemOf(error: ErrorFields, place: Place | undefined): Problem | undefined {
  for (const read of READERS) {
    const problem = read(error, place);
    if (problem) return problem;
  }
  return /\b(unsupported|incompatible) (version of )?Node|You are (using|running) Node|upgrade (your )?Node/i.test(
    error.text,
  )
    ? { type: "refused-node" }
    : undefined;
}

function refusedByPackageJson({ code, text }: ErrorFields): Problem | undefined {
  const hidden =
    /(?:Package subpath '(.+?)' is not defined by "exports"|No "exports" main defined) in (.+?package\.json)/.exec(
      text,
    );
  if (hidden) {
    const importer = codeAt(/imported from (.+)/.exec(text)?.[1]);
    return { type: "not-exported", subpath: hidden[1] ?? ".", owner: placeOf(hidden[2])?.package, importer };
  }
  if (code === "ERR_PACKAGE_IMPORT_NOT_DEFINED" || /Package import specifier "#|Invalid "imports"/.test(text)) {
    return { type: "undefined-import", specifier: /["'](#.*?)["']/.exec(text)?.[1] };
  }
  if (!/ERR_INVALID_PACKAGE_(TARGET|CONFIG)|Invalid "exports"|Invalid package config/.test(`${code} ${text}`))
    return undefined;
  return { type: "invalid-package-json", place: placeOf(/(?<!\S)\S*?(\/\S*package\.json)/.exec(text)?.[1]) };
}

/** What most machines have, and a slim image does not. */
function lackedBySystem({ text }: ErrorFields): Problem | undefined {
  const name =
    /\b(lib(?!node)[\w+-]{1,80}\.so[\d.]*): cannot open shared object/.exec(text)?.[1] ??
    /(?:\bspawn(?:Sync)? |sh: \d+: )(git|python3?|make|curl|java|docker)(?: ENOENT|: not found)/.exec(text)?.[1];
  return name ? { type: "missing-in-system", name } : undefined;
}

function unresolved(
  { code, text, stack, path, requiredBy }: ErrorFields,
  place: Place | undefined,
): Problem | undefined {
  const named =
    /(?:imported from|' from) '?((?:file:\/\/)?\/[^\n']+)/.exec(text) ??
    /^Require stack:\n- (.+)/m.exec(text) ??
    /^Required by: .*?(?:\(via )?(\/(?:sandbox|pkgtest)\/[^\n)]*)\)?$/m.exec(text);
  const importer = codeAt(requiredBy ?? named?.[1]);

  const scheme = /Received protocol '(\w+:)'/.exec(text)?.[1];
  if (scheme) return { type: "unknown-scheme", specifier: scheme };
  const builtIn = /No such built-in module: (\S+)|Cannot find module '(node:[^']+)'/.exec(text);
  if (builtIn) return { type: "missing-built-in", specifier: builtIn[1] ?? builtIn[2] ?? "" };

  const [, refused, how] = /tried to access (\S+?)(,| \(a peer dependency\)|\. While this module)/.exec(text) ?? [];
  if (refused) {
    const specifier = /^Required package: \S+ \(via "(.*)"\)/m.exec(text)?.[1] ?? refused;
    return { type: "missing-package", name: refused, specifier, importer, isPeer: how?.includes("peer") || undefined };
  }

  const request = (/(?:Cannot find (?:module|package)|Directory import) ['"]([^\n]+?)['"](?=[\s.]|$)/.exec(text) ??
    /^Source path: (.+)/m.exec(text))?.[1];
  if (request && !/\berror TS\d+: Cannot find module/.test(text)) {
    const isImport =
      text.includes("imported from ") || (text.includes("Source path: ") && stack.includes(".pnp.loader.mjs"));
    const by = isImport && !text.includes("Require stack:") ? "import" : "require";
    const isInexact = /Did you mean to import|Directory import/.test(text) || undefined;
    if (request.startsWith(".")) {
      const file = importer && posix.join(posix.dirname(importer.file), request);
      return {
        type: "missing-file",
        place: file ? { package: importer.package, file } : { file: request },
        by,
        importer,
      };
    }
    return /^(\/|file:)/.test(request)
      ? { type: "missing-file", place: placeOf(request) ?? { file: request }, by, importer, isInexact }
      : { type: "missing-package", name: packageNameOf(request), specifier: request, importer };
  }

  const unread = (code === "ENOENT" && path) || /\bENOENT: no such file or directory, \w+ '([^\n]+?)'/.exec(text)?.[1];
  return unread
    ? { type: "missing-file", place: placeOf(unread) ?? { file: unread }, by: "fs", importer: place }
    : undefined;
}

function wrongFormat({ code, text }: ErrorFields): Problem | undefined {
  if (/ERR_REQUIRE_(ESM|ASYNC_MODULE)|require\(\) of ES Module/.test(`${code} ${text}`)) {
    const [, file, from] = /require\(\) of ES Module (.+?)(?: from (.+?))? not supported/.exec(text) ?? [];
    return { type: "required-esm", place: placeOf(file), importer: codeAt(from), isAsync: !file || undefined };
  }
  const unknown = placeOf(/(?:Unknown file extension "[.\w]*"|under node_modules,) for "?([^"\n]+)/.exec(text)?.[1]);
  if (unknown) return { type: "unknown-extension", place: unknown };
  const json = placeOf(/Module "(.+?)" needs an import (?:assertion|attribute)/.exec(text)?.[1]);
  if (json) return { type: "json-without-attribute", place: json };

  if (/\b(require|exports|module) is not defined in ES module scope/.test(text))
    return { type: "commonjs-in-esm", uses: "exports" };
  if (/\b__(dir|file)name is not defined/.test(text)) return { type: "commonjs-in-esm", uses: "paths" };
  if (/Dynamic require of ".*" is not supported|Calling `require` for ".*" in an environment/.test(text))
    return { type: "commonjs-in-esm", uses: "bundled-require" };
  const esm =
    /Cannot use (import statement|'import\.meta') outside a module|Unexpected token 'export'|await is only valid in async functions and the top level|ERR_AMBIGUOUS_MODULE_SYNTAX/;
  if (esm.test(`${code} ${text}`)) return { type: "esm-in-commonjs" };

  const [, unseen, commonJs] = /Named export '(.+?)' not found\. The requested module '(.+?)'/.exec(text) ?? [];
  if (unseen && commonJs) return { type: "missing-export", name: unseen, specifier: commonJs, isCommonJs: true };
  const [, specifier, name] = /The requested module '(.+?)' does not provide an export named '(.+?)'/.exec(text) ?? [];
  return specifier && name ? { type: "missing-export", name, specifier } : undefined;
}

function thrownByV8({ name, message, source }: ErrorFields): Problem | undefined {
  if (name === "ReferenceError") {
    const global = /^(\S+) is not defined/.exec(message)?.[1];
    return global ? { type: "missing-global", name: global } : undefined;
  }
  if (name === "SyntaxError" && !message.includes("JSON")) {
    if (message.startsWith("Unexpected identifier 'assert'")) return { type: "syntax", feature: "import-assertion" };
    return {
      type: "syntax",
      feature: message.startsWith("Invalid regular expression flags") ? "regexp-flag" : undefined,
    };
  }
  if (name !== "TypeError") return undefined;
  const method = /^(.*) is not a (function|constructor)/.exec(message)?.[1];
  const ofBundler = /import\.meta\.(env|glob|hot)/.exec(source)?.[0];
  const isUndefined = /^Cannot (read|set|convert|use|destructure).*undefined/.test(message);
  if (ofBundler && (method || isUndefined)) return { type: "missing-global", name: ofBundler };
  if (method) return { type: "missing-method", name: method };
  return isUndefined
    ? {
        type: "undefined-value",
        member: /\(reading '(.+)'\)/.exec(message)?.[1],
        isRequireCache: /require\w*\.(cache|extensions)/.test(source) || undefined,
      }
    : undefined;
}
