// How the package is built, and the apps and dependents that use it.
import npa from "npm-package-arg";
import * as z from "zod";
import { isGitUrl, parseGitUrl } from "../../model/git-url.js";
import { PACK_PLACES } from "../../model/names.js";
import { duration, flag, list, oneOf, parsed, section, text } from "../../model/setting-values.js";
import { glob, toDir } from "./entry.js";

export const DEPENDENT_EXAMPLES =
  "a package's name, name@range, or a git URL such as git+https://example.com/them/tool.git#main";

export function parseDependent(written: string): string | undefined {
  if (isGitUrl(written)) return parseGitUrl(written) && written;
  try {
    const { name, registry, type } = npa(written);
    return name && registry && type !== "alias" ? written : undefined;
  } catch {
    return undefined;
  }
}

const run = text.optional().describe("Shell text that must exit 0.");
const dependent = parsed(DEPENDENT_EXAMPLES, parseDependent);

export const ownTests = section({
  enabled: flag.optional(),
  run: text.optional().describe('Shell text that runs the tests. By default, the test runner in the "test" script.'),
  timeout: duration.optional().describe("For one run of them all. By default, installTimeout."),
});

export const repository = {
  ownTests: z
    .union([flag.transform((enabled) => ({ enabled })), ownTests.transform((set) => ({ enabled: true, ...set }))])
    .optional()
    .describe("Runs the package's own tests against the tarball."),
  pack: section({
    in: oneOf(PACK_PLACES).optional().describe("Where it is installed, built and packed. By default, auto."),
    build: text.optional().describe("Shell text that builds the package before it is packed."),
    workspaceBuild: text.optional().describe("Shell text that builds the whole workspace, run once in its root."),
    from: toDir.optional().describe("The folder that is published. By default, publishConfig.directory."),
  }).optional(),
  apps: list(z.union([glob.transform((folder) => ({ folder, run: undefined })), section({ folder: glob, run })]))
    .optional()
    .describe("Globs of folders, each with a package.json, that are tested with the tarball."),
  dependents: list(
    z.union([dependent.transform((name) => ({ package: name, run: undefined })), section({ package: dependent, run })]),
  )
    .optional()
    .describe("Other people's packages, which a release must not break."),
};
