// Fetches a repository as files. No hook, filter, submodule or link of it takes effect on the host.
import fs from "node:fs/promises";
import path from "node:path";
import { type Environment, joinVariables } from "../base/environment.js";
import { PkgtestError } from "../base/errors.js";
import { findProgram } from "../base/find-program.js";
import { sanitise } from "../base/sanitise.js";
import { parseGitUrl, withoutLogin } from "../model/git-url.js";
import { type HostResult, runOnHost } from "./host-command.js";

export interface GitHost {
  environment: Environment;
  signal: AbortSignal;
}

/** A link is checked out as a file that holds its target, so that nothing here reads through one. */
const SETTINGS = ["core.fsmonitor=false", "core.symlinks=false", "core.autocrlf=false", "protocol.ext.allow=never"];
/** A git hook that starts pkgtest hands these down, and they would point git at the wrong repository. */
const OF_A_HOOK = /^GIT_(DIR|WORK_TREE|INDEX_FILE|PREFIX|COMMON_DIR)$/;

/** Undefined where there is no git. */
export async function git(
  args: string[],
  cwd: string,
  { environment, signal }: GitHost,
): Promise<HostResult | undefined> {
  const program = findProgram("git", environment);
  if (!program) return undefined;
  const { platform } = environment;
  const inherited = Object.fromEntries(Object.entries(environment.variables).filter(([name]) => !OF_A_HOOK.test(name)));
  const variables = joinVariables(platform, inherited, { GIT_TERMINAL_PROMPT: "0", GIT_LFS_SKIP_SMUDGE: "1" });
  const settings = [...SETTINGS, `core.hooksPath=${path.join(cwd, ".git", "no-hooks")}`].flatMap((each) => [
    "-c",
    each,
  ]);
  return runOnHost([program, ...settings, ...args], { cwd, variables, platform }, signal);
}

/** Checks out one commit in a new folder under `parent`. `folder` is where the URL points inside it. */
export async function fetchRepository(
  text: string,
  parent: string,
  host: GitHost,
): Promise<{ root: string; folder: string }> {
  const shown = withoutLogin(text);
  const url = parseGitUrl(text);
  if (!url) {
    throw new PkgtestError(
      `"${shown}" is not a git URL that pkgtest can fetch.`,
      "Write it as git+https://example.com/them/tool.git#<branch, tag or commit>::path:<folder>. Both parts after # are optional.",
    );
  }
  const root = await fs.mkdtemp(path.join(parent, "repository-"));
  const steps = [
    ["init", "--quiet", "--template="],
    ["fetch", "--quiet", "--depth=1", "--no-tags", "--no-recurse-submodules", "--", url.remote, url.ref ?? "HEAD"],
    ["checkout", "--quiet", "--detach", "FETCH_HEAD"],
  ];
  for (const args of steps) {
    // No attribute of the repository's may start a filter that the user has set up.
    if (args[0] === "checkout") {
      await fs.mkdir(path.join(root, ".git", "info"), { recursive: true });
      await fs.writeFile(path.join(root, ".git", "info", "attributes"), "* -filter\n");
    }
    const result = await git(args, root, host);
    host.signal.throwIfAborted();
    if (!result) throw new PkgtestError(`Fetching ${shown} needs git, which is not on the PATH.`, "Install git.");
    if (result.failed) {
      throw new PkgtestError(
        `git could not fetch ${shown}:\n${withoutLogin(sanitise(result.output)).trim().slice(-1500)}`,
        'Check that "git ls-remote" reaches it without asking for a password. A commit needs its whole hash.',
      );
    }
  }
  const folder = path.join(root, url.folder ?? "");
  const stat = await fs.stat(path.join(folder, "package.json")).catch(() => undefined);
  if (stat?.isFile()) return { root, folder };
  throw new PkgtestError(
    `${shown} has no package.json in ${url.folder ?? "its top folder"}.`,
    "Name the package's folder after the ref, as in #main::path:packages/core.",
  );
}
