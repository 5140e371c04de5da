// Writes a CI file from a template, with the repository's own Node, manager and build.
import fs from "node:fs/promises";
import path from "node:path";
import { type Document, parseDocument, visit, type YAMLSeq } from "yaml";
import { makeFolder } from "../../base/atomic.js";
import { codeOf, messageOf, PkgtestError } from "../../base/errors.js";
import { ownFile, ownVersion } from "../../base/own-files.js";
import { shellCommand } from "../../base/shell-quote.js";
import { relativePath } from "../../base/slashes.js";
import { ancestors, existing } from "../../config/paths.js";
import { findWorkspaceRoot } from "../../config/workspace.js";
import { type GitHost, git } from "../../prepare/git.js";
import { type CiSteps, ciStepsFor, USUAL_NODE } from "./ci-steps.js";

interface Job extends CiSteps {
  /** The package's or the workspace's, from the top of the repository. Empty for the top itself. */
  folder: string;
  branch?: string;
}

const SERVICES: Record<string, { file: string; reviewFile: string; fill(template: Document, job: Job): void }> = {
  github: {
    file: ".github/workflows/pkgtest.yml",
    reviewFile: ".github/workflows/pkgtest-review.yml",
    fill: forGithub,
  },
  gitlab: { file: ".gitlab-ci.yml", reviewFile: ".gitlab-ci.yml", fill: forGitlab },
};

/** Gives the new file's path. It never replaces one. */
export async function writeCiFile(
  name: string,
  packageFolder: string,
  host: GitHost,
  isReview = false,
): Promise<string> {
  const service = Object.hasOwn(SERVICES, name) ? SERVICES[name] : undefined;
  if (!service) throw new PkgtestError(`--ci cannot be "${name}".`, "Choose github or gitlab.");
  const root = (await findWorkspaceRoot(packageFolder)) ?? packageFolder;
  const repository = ancestors(root).find((each) => existing(each, [".git"]).length > 0) ?? root;
  const folder = repository === root ? "" : relativePath(repository, root);
  if (/[$*?[\]{}!]/.test(folder))
    throw new PkgtestError(
      `CI would read a variable or a pattern in the folder's name, ${folder}.`,
      "Rename it, or write the job yourself.",
    );

  const template = parseDocument(
    await fs.readFile(ownFile(`templates/${name}${isReview ? "-review" : ""}.yml`), "utf8"),
  );
  if (isReview) forReview(template, folder);
  else
    service.fill(template, {
      ...(await ciStepsFor(root, host)),
      folder,
      branch: await defaultBranchOf(repository, host),
    });
  const text = template.toString({ lineWidth: 0, flowCollectionPadding: false });
  const file = path.join(repository, isReview ? service.reviewFile : service.file);
  try {
    await makeFolder(path.dirname(file));
    await fs.writeFile(file, text, { flag: "wx" });
  } catch (error) {
    throw codeOf(error) === "EEXIST"
      ? new PkgtestError(`${file} exists already, and was left as it is.`, `Add this job to it:\n\n${text}`)
      : new PkgtestError(`Cannot write ${file}: ${messageOf(error)}`, "Check the folder's permissions.");
  }
  return file;
}

/** pkgtest itself is pinned, since the job must not take it from the lockfile that it reviews. */
function forReview(template: Document, folder: string): void {
  visit(template, {
    Scalar(_key, node) {
      const text = String(node.value);
      if (text.endsWith(" pkgtest-sandbox")) node.value = `${text}@${ownVersion()}`;
      if (folder && text.startsWith("pkgtest review --since"))
        node.value = `${shellCommand(["cd", `./${folder}`])} && ${text}`;
    },
  });
}

function forGithub(
  template: Document,
  { node, isNodeTooOld, variables, commands, needsHistory, folder, branch }: Job,
): void {
  const job = ["jobs", "pkgtest"];
  const steps = template.getIn([...job, "steps"]) as YAMLSeq;
  const [checkout, setup, , action] = steps.toJSON() as { uses: string; with?: object }[];
  const withNode = (choice: object): object => ({
    uses: setup?.uses,
    with: { ...choice, "package-manager-cache": false },
  });
  const all = [
    { ...checkout, with: { ...checkout?.with, ...(needsHistory && { "fetch-depth": 0 }) } },
    withNode(
      node.file
        ? { "node-version-file": path.posix.join(folder, node.file) }
        : { "node-version": node.version.replace(/^lts$/, "lts/*") },
    ),
    ...commands.map((run) => ({ run, ...(folder && { "working-directory": folder }) })),
    ...(isNodeTooOld ? [withNode({ "node-version": USUAL_NODE })] : []),
    folder
      ? { uses: `./${path.posix.join(folder, action?.uses ?? "")}`, with: { "working-directory": folder } }
      : action,
  ];
  steps.items = all.map((step) => template.createNode(step));
  if (Object.keys(variables).length > 0) template.setIn([...job, "env"], variables);
  if (branch) template.setIn(["on", "push", "branches", 0], branch);
}

/** A job has one image, so where the repository's Node is too old for pkgtest, all of it runs on the usual one. */
function forGitlab(template: Document, { node, isNodeTooOld, variables, commands, needsHistory, folder }: Job): void {
  template.setIn(["pkgtest", "image"], `node:${isNodeTooOld ? USUAL_NODE : node.version}`);
  for (const [name, value] of Object.entries({ ...variables, ...(needsHistory && { GIT_DEPTH: "0" }) }))
    template.setIn(["pkgtest", "variables", name], value);
  const script = template.getIn(["pkgtest", "script"]) as YAMLSeq;
  script.items = [...(folder ? [shellCommand(["cd", `./${folder}`])] : []), ...commands, script.items.at(-1)];
  if (!folder) return;
  const within = (file: unknown): string => path.posix.join(folder, String(file));
  for (const keys of [
    ["artifacts", "paths"],
    ["cache", "paths"],
  ]) {
    const list = template.getIn(["pkgtest", ...keys]) as YAMLSeq;
    list.items = list.toJSON().map(within);
  }
  const junit = ["pkgtest", "artifacts", "reports", "junit"];
  template.setIn(junit, within(template.getIn(junit)));
  template.setIn(["pkgtest", "variables", "PKGTEST_CACHE_DIR"], `$CI_PROJECT_DIR/${within(".pkgtest/cache")}`);
}

async function defaultBranchOf(repository: string, host: GitHost): Promise<string | undefined> {
  for (const ref of ["refs/remotes/origin/HEAD", "HEAD"]) {
    const result = await git(["symbolic-ref", "--quiet", ref], repository, host);
    const [, name] = /^refs\/(?:remotes\/origin|heads)\/([\w./-]+)$/.exec(result?.output.trim() ?? "") ?? [];
    // The branch that is checked out may be the one for this change.
    if (name && (ref !== "HEAD" || ["master", "develop", "trunk"].includes(name))) return name;
  }
  return undefined;
}
