// Why an entry point did not load.
import satisfies from "semver/functions/satisfies.js";
import { type Cause, type Failure, firstOf, isConfirmed } from "../../causes/cause.js";
import { crashOnLoad, missingInImage } from "../../causes/crash.js";
import { fileAtFault, thrownFault, withHeadline } from "../../causes/errors.js";
import { LOADING_RULES } from "../../causes/index.js";
import { invalidExports } from "../../causes/invalid-exports.js";
import { missingFile, missingSubject, tarballLacks } from "../../causes/missing-file.js";
import { COMMONJS_AS_ESM, isMeantForNewerNode, shimForNewerNode } from "../../causes/module-format.js";
import { dependenciesOf } from "../../model/dependencies.js";
import { HAS_REQUIRE_ESM } from "../../model/node-features.js";
import { subjectInWords } from "../../model/words.js";
import { hasFallback } from "./fallbacks.js";
import { needsBundler, otherHost } from "./hosts.js";
import { loadOf, type Need } from "./observation.js";

/** What a second try has shown: the kind of finding, the end of its sentence, and the fix. */
const NEEDS: [Need, kind: string, string, fix: string][] = [
  [
    "root-first",
    "crash-on-load",
    "after the package's root has been loaded",
    "nothing, if the README says so; otherwise import what it needs",
  ],
  [
    "dom",
    "needs-browser",
    "with a browser's globals",
    "nothing, if it is only for browsers; for server rendering and tests, use browser globals only inside functions",
  ],
  [
    "condition",
    "other-runtime",
    'under the "react-server" condition',
    "nothing, if it is only for React Server Components",
  ],
  ["own-command", "other-runtime", "in a file that the package's own command runs", "nothing, if the README says so"],
];

export function explainLoad(failure: Failure): Cause[] {
  if (!failure.test.subject) return [];
  return firstOf(
    [
      invalidExports,
      missingTarget,
      missingFile,
      missingInImage,
      otherHost,
      needsBundler,
      brokenPeer,
      esModuleForRequire,
      catchingShim,
      ...LOADING_RULES,
      deliberateThrow,
      refusedByACall,
      needMet,
      endsTheProcess,
      crashOnLoad,
    ],
    failure,
  );
}

function missingTarget(failure: Failure): Cause | undefined {
  const { test, facts } = failure;
  const { file = "", field = "" } = test.subject ?? {};
  const cause =
    loadOf(test).method === "find" ? tarballLacks(file, facts, `"${field}" names`) : missingSubject(failure);
  const asTypes = /^typ(es|ings)$/.test(field) && { kind: "broken-types", secondary: true };
  return cause && { ...cause, ...asTypes, circumstance: hasFallback(failure) ? "fallback" : undefined };
}

/** The consumer chooses the peers, and this one fails without the package too. */
function brokenPeer(failure: Failure): Cause | undefined {
  const { test } = failure;
  const owner = test.error?.place?.package;
  if (!owner || !isConfirmed(test, "peer-alone") || !comesWithPeer(owner, failure)) return undefined;
  return {
    kind: "broken-dependency",
    fault: `peer ${owner}`,
    level: "warning",
    item: subjectInWords(test.subject?.id),
    message: (subpaths) =>
      withHeadline(
        `${subpaths} could not be tested, because ${owner}, which comes with the peers, fails here by itself`,
        test.error,
      ),
    fix: "choose a version of that peer that works here, through additionalDependencies",
  };
}

/** Whether a package is in the project only because a peer is, or needs it. */
function comesWithPeer(name: string, { facts, project }: Failure): boolean {
  const reachedFrom = (isPeer: boolean): Set<string> => {
    const roots = dependenciesOf(facts.manifest).filter(({ field }) => (field === "peerDependencies") === isPeer);
    const reached = new Set(roots.map((root) => root.name));
    for (const next of reached) {
      for (const installed of project.installed ?? []) {
        if (installed.name === next) for (const dependency of installed.dependencies) reached.add(dependency);
      }
    }
    return reached;
  };
  return reachedFrom(true).has(name) && !reachedFrom(false).has(name);
}

function esModuleForRequire({ test, runs }: Failure): Cause | undefined {
  const { method, format } = loadOf(test);
  const { problem, place } = test.error ?? {};
  const file = test.subject?.file;
  // Where Node can require an ES module, a CommonJS or UMD file that it takes for one fails in some way of its own.
  const isMisread =
    place?.file === file &&
    (["missing-global", "commonjs-in-esm", "undefined-value"].includes(problem?.type ?? "") ||
      runs.some((run) => run.test.error?.problem?.type === "required-esm"));
  if (method !== "require" || format !== "esm" || !(problem?.type === "required-esm" || isMisread)) return undefined;
  return {
    kind: "module-format",
    fault: `format ${file}`,
    group: COMMONJS_AS_ESM,
    item: file,
    message: (files) => `"exports" gives ${files} to require(), but Node reads it as an ES module`,
    fix: 'give the "require" condition a CommonJS file that ends in .cjs',
  };
}

/** A shim may catch Node's error and throw its own. It is one if the package's root is only an ES module. */
function catchingShim(failure: Failure): Cause | undefined {
  const { test, project, facts } = failure;
  if (loadOf(test).format !== "commonjs" || satisfies(project.node, HAS_REQUIRE_ESM)) return undefined;
  const ofRoot = project.tests.filter(({ subject }) => subject?.role === "root").map((each) => loadOf(each).method);
  const isThrown = test.error?.name === "Error" && !test.error.problem && test.error.place?.package === facts.name;
  return isThrown && ofRoot.includes("import") && !ofRoot.includes("require") && isMeantForNewerNode(failure)
    ? shimForNewerNode(fileAtFault(failure))
    : undefined;
}

function deliberateThrow(failure: Failure): Cause | undefined {
  const { test, project } = failure;
  if (!loadOf(test).onlyThrows) return undefined;
  const loadsElsewhere = project.tests.some(
    (other) =>
      other.status === "passed" &&
      loadOf(other).format &&
      other.subject?.role !== "incidental" &&
      !other.subject?.file?.endsWith(".json"),
  );
  if (!loadsElsewhere && !isConfirmed(test, "condition")) return undefined;
  return {
    kind: "crash-on-load",
    fault: thrownFault(failure),
    group: "deliberate throw",
    circumstance: "deliberate-throw",
    item: test.subject?.file,
    message: (files) => withHeadline(`the code in ${files} does nothing but throw`, test.error),
    fix: "nothing, if that is meant",
  };
}

/** Unlike a bare `throw`, a call may have been meant to work, so this is not left as a note. */
function refusedByACall({ test }: Failure): Cause | undefined {
  if (!loadOf(test).onlyCalls || !isConfirmed(test, "condition")) return undefined;
  return {
    kind: "other-runtime",
    fault: `refusal ${test.subject?.id}`,
    group: "refusal",
    circumstance: "other-host",
    item: subjectInWords(test.subject?.id),
    message: (subpaths) => withHeadline(`Node loads ${subpaths} only under another condition of "exports"`, test.error),
    fix: "nothing, if it is not meant for Node",
  };
}

function needMet(failure: Failure): Cause | undefined {
  const { test } = failure;
  const [need, kind = "", condition, fix = ""] = NEEDS.find(([each]) => isConfirmed(test, each)) ?? [];
  if (!need) return undefined;
  return {
    kind,
    fault: `needs ${need} ${test.subject?.id}`,
    group: `needs ${need}`,
    circumstance: "need-met",
    item: subjectInWords(test.subject?.id),
    message: (subpaths) => withHeadline(`Node loads ${subpaths} only ${condition}`, test.error),
    fix,
  };
}

function endsTheProcess({ test }: Failure): Cause | undefined {
  const { exited, isCommand } = loadOf(test);
  if (!exited || test.earlierWarning || test.error?.place || (test.exitCode ?? 0) > 128) return undefined;
  return {
    kind: "runs-on-load",
    fault: `exits ${test.subject?.file}`,
    group: `exits ${isCommand}`,
    circumstance: isCommand ? "other-host" : undefined,
    item: test.subject?.file,
    message: (files) => `loading ${files} ends the process, by process.exit or by a top-level await that never settles`,
    fix: isCommand
      ? "nothing, if it is the command itself"
      : "do that work in a function, and throw an error instead of exiting",
  };
}
