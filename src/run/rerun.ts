import { commandToPaste } from "../base/shell-quote.js";
import { withoutLogin } from "../model/git-url.js";
import type { Project } from "../model/project.js";
import type { InternalOptions } from "./check-options.js";
import type { RunOptions } from "./options.js";
import type { Subject } from "./subjects.js";

export function rerunCommand(args: string[]): string {
  return commandToPaste(["pkgtest", ...args]);
}

/** The arguments with which pkgtest runs one project again. */
export function rerunArguments(project: Project, options: RunOptions): string[] {
  const { package: target, configPath, workspaces, timeout, ignoreScripts, trust, compare, release } = options;
  const { downstream } = project.entry;
  const namesWorkspace = workspaces?.length && !project.selectedBy.includes("--workspace");
  return [
    ...(target ? ["--package", withoutLogin(target)] : []),
    ...(namesWorkspace ? ["--workspace", project.packageName] : []),
    ...(configPath ? ["--config", configPath] : []),
    ...project.selectedBy,
    ...(options.consumers?.length ? ["--consumer", ...options.consumers] : []),
    ...(downstream && options.dependents?.includes(downstream.name)
      ? ["--dependent", withoutLogin(downstream.name)]
      : []),
    ...(downstream?.kind === "own-tests" && options.ownTests ? ["--own-tests"] : []),
    ...(options.packIn ? ["--pack-in", options.packIn] : []),
    ...(compare ? ["--compare", compare] : []),
    ...(release ? ["--release", release] : []),
    ...(timeout ? ["--timeout", String(timeout)] : []),
    ...(ignoreScripts ? ["--ignore-scripts"] : []),
    ...(trust ? ["--trust"] : []),
  ];
}

/** The same for one package of a review. */
export function reviewArguments(
  { manifest, reviewed }: Subject,
  { compare, node, trust, review }: InternalOptions,
): string[] {
  const { lockfile } = reviewed ?? {};
  const last = lockfile ? (lockfile.replaced?.version ?? "none") : compare;
  const [only] = review?.targets.length === 1 ? review.targets : [];
  return [
    "review",
    only ?? `${manifest.name}@${manifest.version}`,
    ...(last ? ["--compare", last] : []),
    ...(node ? ["--node", ...node.map(String)] : []),
    ...(trust ? ["--trust"] : []),
  ];
}
