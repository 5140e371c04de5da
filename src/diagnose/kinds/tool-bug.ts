import { posix } from "node:path";
import satisfies from "semver/functions/satisfies.js";
import { HAS_REQUIRE_ESM } from "../../suites/checks/loads.js";
import type { Cause, Failure } from "../cause.js";
import { binOf } from "../manifest.js";

interface KnownBug {
  message: string;
  shows(failure: Failure): boolean;
}

const PNP_BUGS: KnownBug[] = [
  {
    message: 'on this Node, Yarn PnP ignores "type": "module" for a file without an extension',
    shows: ({ crash, facts, test }) =>
      facts.manifest.type === "module" &&
      posix.extname(binOf(test, facts) ?? test.detail?.target ?? "a.js") === "" &&
      /Cannot use import statement|Cannot use 'import.meta'|Unexpected token 'export'|ERR_UNKNOWN_FILE_EXTENSION/.test(
        crash.headline,
      ),
  },
  {
    message: "Yarn PnP starts every bin with Node, even one whose shebang names another interpreter",
    shows: ({ test, facts }) => {
      const file = binOf(test, facts);
      return facts.evidence.firstLines.some(
        (first) =>
          first.file === file && /^#!.*\b((ba|da|z)?sh|python[\d.]*|ruby|perl|php|bun|deno)\b/.test(first.line),
      );
    },
  },
  {
    message:
      "under Yarn PnP's loader, this Node gives CommonJS that an ES module imports no require.cache or require.extensions",
    shows: ({ crash, project }) =>
      /^TypeError: Cannot (read|set|convert|use).*undefined/.test(crash.headline) &&
      (/require\w*\.(cache|extensions)/.test(crash.source) ||
        (project.node.startsWith("22.") && crash.text.includes("esm/translators"))),
  },
  {
    message: "Yarn PnP's hooks refuse to require an ES module, although this Node can",
    shows: ({ crash, project }) =>
      satisfies(project.node, HAS_REQUIRE_ESM) && /ERR_REQUIRE_ESM|require\(\) of ES Module/.test(crash.text),
  },
  {
    message: "this Node resolves the imports of a required ES module without asking Yarn PnP's loader",
    shows: ({ crash }) =>
      (crash.headline.includes("ERR_MODULE_NOT_FOUND") && /ModuleJobSync|ForRequire|loadESMFromCJS/.test(crash.text)) ||
      (crash.text.includes("ERR_VM_MODULE_LINK_FAILURE") && crash.text.includes("esm/translators")),
  },
  {
    message: "Yarn PnP's loader does not work with this Node's module system",
    shows: ({ crash }) =>
      /ERR_INTERNAL_ASSERTION|ERR_REQUIRE_CYCLE_MODULE|ERR_INVALID_RETURN_PROPERTY_VALUE|ERR_METHOD_NOT_IMPLEMENTED|EBADF: bad file descriptor, fstat/.test(
        crash.headline,
      ),
  },
];

/** Any fault of the package's own that such a bug covers up still shows under the other layouts. */
export function toolBug(failure: Failure): Cause | undefined {
  const { project, test } = failure;
  if (project.layout !== "pnp" || test.suite === "install") return undefined;
  const bug = PNP_BUGS.find(({ shows }) => shows(failure));
  if (!bug) return undefined;
  return {
    kind: "tool-bug",
    key: bug.message,
    severity: "note",
    message: bug.message,
    fix: 'nothing in the package: those users can change Node version, or set "nodeLinker: node-modules"',
  };
}
