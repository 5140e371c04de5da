import { posix } from "node:path";
import lt from "semver/functions/lt.js";
import { ONLY_WITH_ESNEXT, REQUIRES_ESM } from "../../guest/probes/shared/protocol.js";
import { dependencyOn, isDevDependency, packageNameOf } from "../../model/dependencies.js";
import { DECLARATION, declarationBeside, typesOf } from "../../model/package-files.js";
import { DEFAULT_TYPESCRIPT, oldestTypeScriptOf, typesPackageOf } from "../../suites/checks/type-tools.js";
import type { Cause, Failure } from "../cause.js";
import { placeOf } from "../crash.js";
import { packedFiles } from "../manifest.js";
import { type TscError, typeErrorsIn } from "../type-errors.js";
import { clip } from "../words.js";
import { isAdapterFor, PATH_ALIAS, undeclaredKey } from "./undeclared-dependency.js";

/** One type does not fit another. Such errors come and go with the versions of TypeScript and its libraries. */
const INCOMPATIBLE = [2320, 2322, 2344, 2411, 2415, 2416, 2417, 2420, 2430, 2536, 2589, 2636];
/** Like Node's, the types of a runtime, a bundler or a test runner are the consumer's to bring. */
const ENVIRONMENT = /^(jest|mocha|jasmine|vitest|cypress|bun|bun-types|deno|chrome|vite|@cloudflare\/workers-types)$/;
const LACKING_MODULE = /'"([^"]+)"' has no exported member|does not exist on type 'typeof import\("([^"]+)"/;
const NEEDS_EXTENSION = [2834, 2835];
/** A name that the consumer's own environment may declare. */
const UNKNOWN_GLOBAL = [2304, 2503, 2552, 2580, 2582, 2591, 2593, 2664, 2867, 2868];

export function brokenTypes(failure: Failure): Cause[] {
  if (failure.test.suite !== "types") return [];
  const errors = typeErrorsIn(failure.test.output);
  // An import that fails leaves all that it would have declared unknown, which breeds further errors.
  const imports = errors.filter(({ module, code }) => module !== undefined || NEEDS_EXTENSION.includes(code));
  return (imports.length > 0 ? imports : errors).map((error) => ({ kind: "broken-types", ...explain(error, failure) }));
}

function explain(error: TscError, failure: Failure): Omit<Cause, "kind"> {
  const { file, code, module, message } = error;
  if (!file && code === REQUIRES_ESM) {
    return {
      key: "types of an ES module",
      severity: "warning",
      item: `"${failure.test.detail?.subject}"`,
      message: (subpaths) =>
        `require gets CommonJS for ${subpaths}, but with the types of an ES module, which is an error under "module": "node16" and before TypeScript 5.8`,
      fix: 'put a .d.cts file beside each CommonJS file, and give "import" and "require" a "types" condition each',
    };
  }
  if (!file) return module ? untyped(error, failure) : uncompiled(error, failure);
  if (NEEDS_EXTENSION.includes(code) || (module && /^\.\.?(\/[^.]*)*$/.test(module))) {
    return {
      key: "inexact import",
      secondary: true,
      // Such a subpath still resolves, and still has its types under a bundler.
      severity: failure.test.detail?.subject === "." ? "error" : "warning",
      item: file,
      message: (files) => `relative imports in ${files} lack a file extension, so their types are lost under nodenext`,
      fix: 'write imports as "./name.js" in the sources, and build with "module": "nodenext"',
    };
  }
  if (!module || module.startsWith(".")) return uncompiled(error, failure);

  if (PATH_ALIAS.test(module)) {
    return {
      key: "path alias",
      secondary: true,
      message: `${file} imports "${module}", which looks like a path alias that the build left in`,
      fix: "write a relative path: tsc does not rewrite aliases in the declarations that it emits",
    };
  }
  const { manifest } = failure.facts;
  const name = packageNameOf(module);
  const types = typesPackageOf(name);
  const dependency = dependencyOn(manifest, name);
  const isConsumers = dependency
    ? dependency.field !== "dependencies"
    : name.includes(":") || (code === 2688 && ENVIRONMENT.test(name)) || isAdapterFor(name, failure.test);
  if (isConsumers) {
    return {
      key: "types of peers",
      severity: "note",
      item: `"${module}"`,
      message: (modules) =>
        `the declarations use ${modules}, whose types are for the consumer to bring, so they were not fully checked`,
      fix: "supply those types through additionalDependencies to have them checked",
    };
  }
  if (dependency && (code !== 7016 || dependencyOn(manifest, types) || message.includes("There are types at"))) {
    return {
      key: `types of ${name}`,
      severity: code === 7016 ? "warning" : "error",
      message: `${file} imports "${module}", for which TypeScript finds no types in the installed ${name}`,
      fix: `import a path of ${name} that has types under nodenext, or keep it out of the public declarations`,
    };
  }
  const isReference = code === 2688 && !isDevDependency(manifest, name);
  const wanted = dependency || isReference || isDevDependency(manifest, types) ? types : name;
  // Where a hoisted layout happens to have them, the rest only lose some types, and the code still runs.
  const hoisted = failure.runs.filter(({ project }) => project.layout === "hoisted");
  const isLucky = hoisted.length > 0 && !hoisted.some(({ test }) => test.output.includes(`'${module}'`));
  return {
    key: undeclaredKey(name),
    secondary: true,
    severity: isLucky ? "warning" : "error",
    message: `${file} needs the types of "${module}", but package.json ${isDevDependency(manifest, wanted) ? `has "${wanted}" only in devDependencies` : `does not list "${wanted}"`}`,
    fix: `add "${wanted}" to dependencies or peerDependencies, or keep it out of the public declarations`,
  };
}

/** The consumer's own import found no declarations. */
function untyped({ message }: TscError, { test, facts, project }: Failure): Omit<Cause, "kind"> {
  const { subject = ".", target = "" } = test.detail ?? {};
  const packed = packedFiles(facts);
  const stem = (file: string) => posix.basename(file).replace(/(\.d)?\.[cm]?[jt]s$/, "");
  const hidden = [
    subject === "." ? typesOf(facts.manifest, packed)?.file : undefined,
    /There are types at '(.+?)'/.exec(message)?.[1],
    declarationBeside(target.replace(/\.[cm]js$/, ".js")),
  ].find(
    (file) => file && DECLARATION.test(file) && packed.has(file) && (subject === "." || stem(file) === stem(target)),
  );
  const isClaimed =
    test.detail?.reach === "named" &&
    project.tests.some(
      (other) =>
        other.suite === "types" &&
        other.status === "passed" &&
        other.name.split(" under ")[0] === test.name.split(" under ")[0],
    );
  // Where another subpath leads to those declarations, this one is an old name that was left without.
  const isOffered =
    subject !== "." && JSON.stringify(facts.manifest.exports ?? "").includes(`"./${hidden}"`) && !isClaimed;
  if (hidden && facts.manifest.exports !== undefined && !isOffered) {
    return {
      key: "types hidden",
      item: `"${subject}"`,
      message: (subpaths) =>
        `TypeScript finds no types for ${subpaths}: ${hidden} is packed, but "exports" does not lead to it`,
      fix: `add a "types" condition, first, to each entry of "exports", or put ${declarationBeside(target)} beside ${target}`,
    };
  }
  // One that has types in no mode may be loaded only for its effects, or leave them to an @types package.
  const isMissed =
    isClaimed ||
    (subject === "." && (hidden || facts.manifest.typesVersions || typesOf(facts.manifest, packed))) ||
    test.detail?.conditions?.includes("types");
  const severity = isMissed ? "error" : subject === "." ? "warning" : "note";
  return {
    key: `types absent ${severity}`,
    severity,
    item: `"${subject}"`,
    message: (subpaths) =>
      `TypeScript finds no types for ${subpaths}${isClaimed ? ` under ${test.name.split(" under ").at(-1)}` : ""}`,
    fix: `ship ${declarationBeside(target)}, or name the declarations in a "types" condition of "exports"`,
  };
}

function uncompiled({ file, code, message }: TscError, { test, facts }: Failure): Omit<Cause, "kind"> {
  const error = `TS${code}: ${clip(message.split("\n")[0] ?? "")}`;
  const lacking = LACKING_MODULE.exec(message)?.slice(1).find(Boolean) ?? "";
  const peer = dependencyOn(facts.manifest, placeOf(lacking)?.package ?? packageNameOf(lacking));
  if (peer?.field === "peerDependencies") {
    return {
      key: `types against ${peer.name}`,
      severity: "warning",
      message: `${file} does not compile against the newest ${peer.name} that its peer range admits: ${error}`,
      fix: `support that version of ${peer.name}, or narrow "${peer.range}"`,
    };
  }
  if (message.includes(ONLY_WITH_ESNEXT)) {
    return {
      key: "types against esnext",
      severity: "warning",
      message: `${file} does not compile with "target": "esnext": ${error}`,
      fix: 'build once with that target and "skipLibCheck": false, and mend what shows',
    };
  }
  const builtWith = oldestTypeScriptOf(facts.manifest);
  if (INCOMPATIBLE.includes(code) && builtWith && lt(builtWith, DEFAULT_TYPESCRIPT)) {
    return {
      key: "types drift",
      severity: "warning",
      message: `${file} does not compile with a newer TypeScript than the package's own (${builtWith}): ${error}`,
      fix: 'update TypeScript and mend it; until then consumers need "skipLibCheck"',
    };
  }
  const isAmbient = test.detail?.subject !== "." && UNKNOWN_GLOBAL.includes(code);
  return {
    key: `types compile ${isAmbient}`,
    severity: isAmbient ? "warning" : "error",
    message: `${file ?? `an import of "${test.detail?.subject}"`} does not compile: ${error}`,
    fix: isAmbient
      ? "reference the types that declare it, unless every consumer of this subpath has them"
      : 'mend the declaration; building with "skipLibCheck": false shows such errors',
  };
}
