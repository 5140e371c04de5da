import path from "node:path";
import * as z from "zod";
import { MODULE_TYPES, RUNNER_NAMES } from "../../model/names.js";
import {
  duration,
  firstRepeat,
  flag,
  foreign,
  list,
  oneOf,
  parsed,
  section,
  text,
  variables,
  verbatim,
} from "../../model/setting-values.js";
import type { AddFilePerTestProjectCreate } from "../user-config.js";
import { managers } from "./managers.js";
import { nodeSpec } from "./node-spec.js";

/** Globs have forward slashes on every system. A backslash that escapes a special character stays. */
export const glob = text.transform((pattern) => pattern.replace(/\\(?=[\w.]|\*)/g, "/"));

export const toDir = parsed("a folder inside the project, as a relative path", (written) => {
  const folder = path.posix.normalize(written.replaceAll("\\", "/"));
  return /^(\/|[a-z]:|\.\.(\/|$))/i.test(folder) ? undefined : folder.replace(/\/$/, "");
});

const additionalFile = z.union([
  text,
  z.tuple([text, toDir], "expected a path, or [path, folder in the project]"),
  z
    .custom<AddFilePerTestProjectCreate>((value) => typeof value === "function", "expected a function")
    .meta({ not: {} }),
]);

const packageJson = foreign.check(({ value, issues }) => {
  for (const key of ["name", "type"].filter((field) => field in value)) {
    const message = "pkgtest sets each project's name, and its type from moduleTypes";
    issues.push({ code: "custom", input: undefined, path: [key], message });
  }
});

/** Keys of the top level that an entry inherits. */
export const inherited = {
  node: list(nodeSpec, 1).optional().describe("Node versions. By default they follow engines.node."),
  packageManagers: managers.optional().describe("By default: npm, pnpm, yarn-v1, yarn-berry and bun."),
  moduleTypes: list(oneOf(MODULE_TYPES, { cjs: "commonjs", module: "esm" }), 1)
    .optional()
    .describe("The types of consumer project. By default, both."),
  installScripts: flag.optional().describe("Whether the install scripts of the package and its dependencies run."),
  timeout: duration.optional().describe("The time that each test may take. By default, 30s."),
  installTimeout: duration.optional().describe("The time that each install may take. By default, 10m."),
  additionalDependencies: z.record(z.string(), verbatim).optional().describe("Packages to install in each project."),
  additionalFiles: z
    .union([z.array(additionalFile), text.transform((one) => [one])])
    .optional()
    .describe("Files and folders to copy into each project: a path, or [path, folder in the project]."),
  packageJson: packageJson.optional().describe("Fields for each project's package.json, other than name and type."),
};

const version = text.optional().describe("By default, the version that the package's own package.json names.");
const tool = section({ version }).optional();

const typescript = section({
  version,
  config: z.looseObject({ compilerOptions: foreign.optional() }).optional().describe("Merged into the tsconfig."),
  nodeTypes: tool,
  tsx: tool,
  tsNode: tool,
});

const fileTests = section({
  testMatch: list(glob, 1).describe("Globs of test files, from rootDir."),
  runWith: list(oneOf(RUNNER_NAMES), 1).default(["node"]).describe("Each runner makes one suite."),
  transforms: section({ typescript: typescript.optional() }).optional(),
});

const binTest = section({ args: verbatim.default("").describe("Shell text."), env: variables.optional() });

const scriptTests = list(section({ name: text, script: text })).check(({ value, issues }) => {
  const repeated = firstRepeat(value.map(({ name }) => name));
  if (repeated < 0) return;
  const message = "an earlier script has this name, and would be replaced";
  issues.push({ code: "custom", input: undefined, path: [repeated, "name"], message });
});

export const entry = section({
  ...inherited,
  fileTests: fileTests.optional().describe("Files that are copied into the project and must exit 0."),
  binTests: z.record(z.string(), list(binTest)).optional().describe("By bin name. Others run once with --help."),
  scriptTests: scriptTests.optional().describe("Scripts that the manager runs in the project, and must exit 0."),
});
