import { distinct } from "../../base/lists.js";
import { shellCommand } from "../../base/shell-quote.js";
import type { Cause, Failure, ReviewedCause } from "../../causes/cause.js";
import { withHeadline } from "../../causes/errors.js";
import { isDevDependency } from "../../model/dependencies.js";
import { INSTALL_SCRIPTS } from "../../model/install-scripts.js";
import type { PackageFacts, ProjectResult } from "../../model/report.js";
import { clip } from "../../model/words.js";
import type { InstallObservation } from "../../observe/install-output.js";
import { allowLine, blockedIn } from "../shared/blocked-hosts.js";
import { requiredBy } from "../shared/required-tree.js";

export function scriptFailed({ test, facts, project }: Failure): Cause | undefined {
  const { script: failed, missingCommand: command } = (test.observation ?? {}) as Partial<InstallObservation>;
  if (!failed) return undefined;
  const { owner = facts.name, commandLine } = failed;
  const isOwn = owner === facts.name;
  const scripts = isOwn
    ? facts.manifest.scripts
    : project.audit.installScripts.find((other) => other.name === owner)?.scripts;
  const stages = INSTALL_SCRIPTS.filter((each) => scripts?.[each]);
  const stage = stages.find((each) => each === failed.stage || scripts?.[each] === commandLine) ?? stages[0];
  const script = `the ${stage ?? "install"} script${isOwn ? "" : ` of ${owner}`}${stage ? ` (${clip(String(scripts?.[stage]), 100)})` : ""}`;
  const base = { kind: "install-script-failed", fault: "install" };

  if (command) {
    const isDev = isOwn && isDevDependency(facts.manifest, command);
    return {
      ...base,
      message: `${script} runs "${command}", which ${isDev ? "is only in devDependencies" : "consumers do not have"}`,
      fix: isOwn
        ? `if it is for development, move it to the "prepare" script; otherwise add what provides "${command}" to dependencies`
        : `update ${owner}, or if consumers are expected to have "${command}", add it through sandbox.setup`,
    };
  }
  const problem = test.error?.problem;
  if (isOwn && (problem?.type === "missing-file" || problem?.type === "missing-package")) {
    const [wanted, remedy] =
      problem.type === "missing-file"
        ? [problem.place.file, 'pack that file (see "files")']
        : [`"${problem.name}"`, "add it to dependencies"];
    return {
      ...base,
      message: `${script} needs ${wanted}, which is not installed`,
      fix: `${remedy}, or if the script is for development, move it to "prepare"`,
    };
  }
  const blocked = blockedIn(project);
  let fix = isOwn
    ? 'make it work in a fresh install, or if it is for development, move it to "prepare"'
    : `update or replace ${owner}`;
  if (blocked.length > 0) fix = `if it needs the network, allow that in pkgtest.yaml: ${allowLine(blocked)}`;
  return { ...base, secondary: true, message: withHeadline(`${script} failed`, test.error), fix };
}

/** pkgtest allows every script so that the rest can be tested, so no test shows what a consumer's first command does. */
export function stopsPnpmAdd({ name, manifest }: PackageFacts, projects: ProjectResult[]): ReviewedCause[] {
  const project = projects.findLast(
    ({ builtIn, packageManager, packageManagerVersion, tests }) =>
      builtIn &&
      packageManager === "pnpm" &&
      Number.parseInt(packageManagerVersion, 10) >= 11 &&
      tests[0]?.status === "passed",
  );
  if (!project) return [];
  const brought = new Set([name, ...requiredBy(manifest, project.installed).map((each) => each.name)]);
  const scripted = distinct(project.audit.installScripts.map((each) => each.name)).filter((each) => brought.has(each));
  const command = shellCommand(["pnpm", "add", ...scripted.map((each) => `--allow-build=${each}`), name]);
  return scripted.map((owner) => ({
    kind: "stops-pnpm-add",
    fault: `stops pnpm add ${owner}`,
    group: "stops pnpm add",
    level: "warning",
    item: owner,
    message: (owners) =>
      `"pnpm add" ends with ERR_PNPM_IGNORED_BUILDS until the user approves or denies the install scripts of ${owners}`,
    fix: `do without those scripts, or tell users in the README to run: ${command}`,
    audience: { breaks: "pnpm 11 and later" },
    projects: [],
  }));
}
