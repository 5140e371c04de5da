import { commandToPaste } from "../base/shell-quote.js";
import { withoutLogin } from "../model/git-url.js";
import type { Project } from "../model/project.js";
import type { RunOptions } from "./options.js";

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
