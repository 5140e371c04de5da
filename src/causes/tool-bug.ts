// Failures that Yarn PnP gives for any package that does the same. They are told by Node's codes and its own frames.
import { posix } from "node:path";
import satisfies from "semver/functions/satisfies.js";
import { HAS_REQUIRE_ESM } from "../model/node-features.js";
import type { ObservedError } from "../model/report.js";
import type { Cause, Failure } from "./cause.js";

const LOADER_CODES =
  /^(ERR_(INTERNAL_ASSERTION|REQUIRE_CYCLE_MODULE|INVALID_RETURN_PROPERTY_VALUE|METHOD_NOT_IMPLEMENTED)|EBADF)$/;

const PNP_BUGS: Record<string, (error: ObservedError, failure: Failure) => boolean | undefined> = {
  'on this Node, Yarn PnP ignores "type": "module" for a file without an extension': ({ problem }, { facts, test }) =>
    facts.manifest.type === "module" &&
    posix.extname(test.subject?.file ?? "a.js") === "" &&
    (problem?.type === "esm-in-commonjs" || problem?.type === "unknown-extension"),
  "with Yarn PnP on this Node, a CommonJS file has no require.cache or require.extensions when an ES module imports it":
    ({ problem, through }, { project }) =>
      problem?.type === "undefined-value" &&
      (problem.isRequireCache || (project.node.startsWith("22.") && through?.includes("import-of-commonjs"))),
  "Yarn PnP's hooks refuse to require an ES module, although this Node can": ({ problem }, { project }) =>
    problem?.type === "required-esm" && !problem.isAsync && satisfies(project.node, HAS_REQUIRE_ESM),
  "this Node resolves the imports of a required ES module without asking Yarn PnP's loader": ({ code, through }) =>
    (code === "ERR_MODULE_NOT_FOUND" && through?.includes("require-of-esm")) ||
    (code === "ERR_VM_MODULE_LINK_FAILURE" && through?.includes("import-of-commonjs")),
  "Yarn PnP's loader does not work with this Node's module system": ({ code = "" }) => LOADER_CODES.test(code),
};

export function toolBug(failure: Failure): Cause | undefined {
  const { project, test, runs } = failure;
  const { error } = test;
  if (project.layout !== "pnp" || !error || test.suite === "install") return undefined;
  // The same test without PnP is the second try. If it fails there in the same way, PnP is not the cause.
  const failsWithoutPnp = runs.some(
    (run) =>
      run.project.layout !== "pnp" &&
      run.project.node === project.node &&
      run.test.error?.name === error.name &&
      run.test.error.message === error.message,
  );
  const bug = Object.entries(PNP_BUGS).find(([, shows]) => shows(error, failure));
  return bug && !failsWithoutPnp ? pnpBug(bug[0]) : undefined;
}

export function pnpBug(message: string): Cause {
  return {
    kind: "tool-bug",
    fault: message,
    circumstance: "tool-bug",
    message,
    fix: 'nothing in the package: those users can change Node version, or set "nodeLinker: node-modules"',
  };
}
