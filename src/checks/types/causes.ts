import { posix } from "node:path";
import lt from "semver/functions/lt.js";
import { oncePer } from "../../base/memoize.js";
import type { Cause, Failure } from "../../causes/cause.js";
import { malformedExports } from "../../causes/invalid-exports.js";
import { missingSubject, tarballLacks } from "../../causes/missing-file.js";
import { isAdapterFor, PATH_ALIAS, undeclaredFault } from "../../causes/undeclared-dependency.js";
import { dependencyOn, isDevDependency, packageNameOf } from "../../model/dependencies.js";
import { isNamed } from "../../model/entry-points.js";
import type { Manifest } from "../../model/package.js";
import { DECLARATION, declarationBeside, isPacked, packedFiles, typesOf } from "../../model/package-files.js";
import { BREAKING, clip, quoted, subjectInWords } from "../../model/words.js";
import type { ObservedTypeError } from "../../observe/type-errors.js";
import { errorAsText, isUsual, typesIn } from "./observation.js";
import { MODE_NAMES, REQUIRES_ESM } from "./protocol.js";
import { DEFAULT_TYPESCRIPT, oldestTypeScriptOf, typesPackageOf } from "./tools.js";

type Explanation = Omit<Cause, "kind">;

/** One type does not fit another. Such errors come and go with the versions of TypeScript and its libraries. */
const INCOMPATIBLE = [2320, 2322, 2344, 2411, 2415, 2416, 2417, 2420, 2430, 2536, 2589, 2636];
/** Like Node's, the types of a runtime, a bundler or a test runner are the consumer's to bring. */
const ENVIRONMENT = /^(jest|mocha|jasmine|vitest|cypress|bun|bun-types|deno|chrome|vite|@cloudflare\/workers-types)$/;
const NEEDS_EXTENSION = [2834, 2835];
/** A name that the consumer's own environment may declare. */
const UNKNOWN_GLOBAL = [2304, 2503, 2552, 2580, 2582, 2591, 2593, 2664, 2867, 2868];

export function explainTypes(failure: Failure): Cause[] {
  const { errors, onlyWith } = typesIn(failure.test);
  // TypeScript just finds nothing where Node explains itself.
  const isRefused = errors.some(({ code, file }) => code === 2307 && !file);
  const cause = malformedExports(failure, isRefused) ?? missingSubject(failure);
  if (cause) return [cause];
  const missing = errors.flatMap((error) => {
    const lacked = missingDeclaration(error, failure);
    return lacked ? { ...lacked, errors: [errorAsText(error, failure.test)] } : [];
  });
  if (missing.length > 0) return missing;
  // An import that fails leaves all that it would have declared unknown, which breeds further errors.
  const imports = errors.filter(({ specifier, code }) => specifier !== undefined || NEEDS_EXTENSION.includes(code));
  return (imports.length > 0 ? imports : errors).map((error) => ({
    kind: "broken-types",
    errors: [errorAsText(error, failure.test)],
    audience: onlyWith ? { breaks: onlyWith, works: "TypeScript 7" } : undefined,
    ...explain(error, failure),
  }));
}

function missingDeclaration({ file, specifier }: ObservedTypeError, { test, facts }: Failure): Cause | undefined {
  const declared = test.subject?.role === "root" ? typesOf(facts.manifest, packedFiles(facts)) : undefined;
  if (!file && specifier && declared && !isPacked(declared.file, facts)) {
    return {
      ...tarballLacks(declared.file, facts, `"${declared.field}" names`),
      kind: "broken-types",
      secondary: true,
    };
  }
  if (!file || !specifier?.startsWith(".")) return undefined;
  const wanted = declarationBeside(posix.join(posix.dirname(file), specifier).replace(/\/$/, ""));
  const spellings = [wanted, `${wanted}.d.ts`, posix.join(wanted, "index.d.ts")];
  const isAsset = /\.(css|s[ac]ss|less|json|svg|png|vue|svelte)$/.test(wanted);
  if (isAsset || spellings.some((name) => packedFiles(facts).has(name))) return undefined;
  const request = DECLARATION.test(wanted) ? wanted : spellings[/(^|\/)\.\.?\/?$/.test(specifier) ? 2 : 1];
  return tarballLacks(request ?? wanted, facts, `${file} imports`);
}

function explain(error: ObservedTypeError, failure: Failure): Explanation {
  const { file, code, specifier } = error;
  const { id = ".", role } = failure.test.subject ?? {};
  if (!file && code === REQUIRES_ESM) {
    return {
      fault: `types of an ES module ${id}`,
      group: "types of an ES module",
      level: "warning",
      item: subjectInWords(id),
      message: (subpaths) =>
        `the types for require() of ${subpaths} describe an ES module, but the code is CommonJS, which is an error under "module": "node16" and before TypeScript 5.8`,
      fix: 'put a .d.cts file beside each CommonJS file, and give "import" and "require" a "types" condition each',
    };
  }
  if (!file) return specifier ? untyped(error, failure) : uncompiled(error, failure);
  if (NEEDS_EXTENSION.includes(code) || (specifier && /^\.\.?(\/[^.]*)*$/.test(specifier))) {
    return {
      fault: `inexact import in ${file}`,
      group: "inexact import",
      secondary: true,
      // Such a subpath still resolves, and still has its types under a bundler.
      level: role === "root" ? undefined : "warning",
      item: file,
      message: (files) => `relative imports in ${files} lack a file extension, so their types are lost under nodenext`,
      fix: 'write imports as "./name.js" in the sources, and build with "module": "nodenext"',
    };
  }
  if (!specifier || specifier.startsWith(".")) return uncompiled(error, failure);
  if (!PATH_ALIAS.test(specifier)) return missingTypes(specifier, error, failure);
  return {
    fault: `path alias ${specifier}`,
    group: "path alias",
    secondary: true,
    message: `${file} imports "${specifier}", which looks like a path alias that the build left in`,
    fix: "write a relative path: tsc does not rewrite aliases in the declarations that it emits",
  };
}

/** A declaration imports another package, for which there are no types. */
function missingTypes(specifier: string, error: ObservedTypeError, { test, facts, runs }: Failure): Explanation {
  const { file, code, hiddenTypes } = error;
  const { manifest } = facts;
  const name = packageNameOf(specifier);
  const types = typesPackageOf(name);
  const dependency = dependencyOn(manifest, name);
  const isConsumers = dependency
    ? dependency.field !== "dependencies"
    : name.includes(":") || (code === 2688 && ENVIRONMENT.test(name)) || isAdapterFor(name, test);
  if (isConsumers) {
    return {
      fault: `types of the peer ${name}`,
      group: "types of peers",
      circumstance: "untested",
      item: quoted(specifier),
      message: (modules) =>
        `the declarations use ${modules}, whose types are for the consumer to bring, so they were not fully checked`,
      fix: "supply those types through additionalDependencies to have them checked",
    };
  }
  if (dependency && (code !== 7016 || dependencyOn(manifest, types) || hiddenTypes)) {
    return {
      fault: `types of ${name}`,
      level: code === 7016 ? "warning" : undefined,
      message: `${file} imports "${specifier}", for which TypeScript finds no types in the installed ${name}`,
      fix: `import a path of ${name} that has types under nodenext, or keep it out of the public declarations`,
    };
  }
  const isReference = code === 2688 && !isDevDependency(manifest, name);
  const wanted = dependency || isReference || isDevDependency(manifest, types) ? types : name;
  // Where a hoisted layout happens to have them, the rest only lose some types, and the code still runs.
  const hoisted = runs.filter(({ project }) => project.layout === "hoisted");
  const isLucky =
    hoisted.length > 0 && !hoisted.some((run) => typesIn(run.test).errors.some((each) => each.specifier === specifier));
  return {
    fault: undeclaredFault(name),
    secondary: true,
    level: isLucky ? "warning" : undefined,
    message: `${file} needs the types of "${specifier}", but package.json ${isDevDependency(manifest, wanted) ? `has "${wanted}" only in devDependencies` : `does not list "${wanted}"`}`,
    fix: `add "${wanted}" to dependencies, or as an optional peer, or keep it out of the public declarations`,
  };
}

const exportsAsText = oncePer(({ exports }: Manifest) => JSON.stringify(exports ?? ""));

/** The consumer's own import found no declarations. */
function untyped({ hiddenTypes }: ObservedTypeError, { test, facts, project }: Failure): Explanation {
  const { id = ".", role = "root", file: target = "", conditions } = test.subject ?? {};
  const { manifest } = facts;
  const packed = packedFiles(facts);
  const isRoot = role === "root";
  const stem = (file: string) => posix.basename(file).replace(/(\.d)?\.[cm]?[jt]s$/, "");
  const hidden = [
    isRoot ? typesOf(manifest, packed)?.file : undefined,
    hiddenTypes,
    declarationBeside(target.replace(/\.[cm]js$/, ".js")),
  ].find((file) => file && DECLARATION.test(file) && packed.has(file) && (isRoot || stem(file) === stem(target)));
  const isTypedInAnotherMode =
    isNamed(role) &&
    project.tests.some(
      (each) => each.suite === test.suite && each.status === "passed" && each.subject?.id === id && isUsual(each),
    );
  // Where another subpath leads to those declarations, this one is an old name that was left without.
  const isOffered = !isRoot && exportsAsText(manifest).includes(`"./${hidden}"`) && !isTypedInAnotherMode;
  const base = { fault: `no types ${id}`, item: subjectInWords(id) };
  if (hidden && manifest.exports !== undefined && !isOffered) {
    return {
      ...base,
      group: "types hidden",
      message: (subpaths) =>
        `TypeScript finds no types for ${subpaths}: ${hidden} is packed, but "exports" does not lead to it`,
      fix: `add a "types" condition, first, to each entry of "exports", or put ${declarationBeside(target)} beside ${target}`,
    };
  }
  // One that has types in no mode may be loaded only for its effects, or leave them to an @types package.
  const isPromised =
    isTypedInAnotherMode ||
    (isRoot && (hidden || manifest.typesVersions || typesOf(manifest, packed))) ||
    conditions?.includes("types");
  const level = isPromised ? undefined : isRoot ? "warning" : "note";
  return {
    ...base,
    group: `types absent ${level}`,
    level,
    message: (subpaths) =>
      `TypeScript finds no types for ${subpaths}${isTypedInAnotherMode ? ` under ${MODE_NAMES[typesIn(test).mode]}` : ""}`,
    fix: `ship ${declarationBeside(target)}, or name the declarations in a "types" condition of "exports"`,
  };
}

function uncompiled(
  { file, code, message, lackedBy, onlyWithEsnext }: ObservedTypeError,
  { test, facts }: Failure,
): Explanation {
  const error = `TS${code}: ${clip(message)}`;
  const fault = `types ${file ?? test.subject?.id} ${code}`;
  const sometimes = { fault, level: "warning" } as const;
  const peer = dependencyOn(facts.manifest, lackedBy);
  if (peer?.field === "peerDependencies") {
    return {
      ...sometimes,
      group: `types against ${peer.name}`,
      message: `${file} does not compile against the newest ${peer.name} that its peer range admits: ${error}`,
      fix: `support that version of ${peer.name}, or narrow "${peer.range}"${BREAKING}`,
    };
  }
  if (onlyWithEsnext) {
    return {
      ...sometimes,
      group: "types against esnext",
      message: `${file} does not compile with "target": "esnext": ${error}`,
      fix: 'build once with that target and "skipLibCheck": false, and fix what shows',
    };
  }
  const builtWith = oldestTypeScriptOf(facts.manifest);
  if (INCOMPATIBLE.includes(code) && builtWith && lt(builtWith, DEFAULT_TYPESCRIPT)) {
    return {
      ...sometimes,
      group: "types drift",
      message: `${file} does not compile with a newer TypeScript than the package's own (${builtWith}): ${error}`,
      fix: 'update TypeScript and fix the error; until then consumers need "skipLibCheck"',
    };
  }
  const isAmbient = test.subject?.role !== "root" && UNKNOWN_GLOBAL.includes(code);
  return {
    ...(isAmbient ? sometimes : { fault }),
    group: `types compile ${isAmbient}`,
    message: `${file ?? `an import of "${test.subject?.id}"`} does not compile: ${error}`,
    fix: isAmbient
      ? "reference the types that declare it, unless every consumer of this subpath has them"
      : 'fix the declaration; building with "skipLibCheck": false shows such errors',
  };
}
