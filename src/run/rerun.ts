import { commandToPaste } from "../base/shell-quote.js";
import { withoutLogin } from "../model/git-url.js";
import type { Project } from "../model/project.js";
import type { RunOptions } from "./options.js";

/** The command that runs one project again, or with `test` one test of it. */
export function rerunCommand(project: Project, options: RunOptions, test: string[] = []): string {
  const { package: target, configPath, workspaces, timeout, ignoreScripts, trust, compare, release } = options;
  const { downstream } = project.entry;
  const namesWorkspace = workspaces?.length && !project.selectedBy.includes("--workspace");
  return commandToPaste([
    "pkgtest",
    // First, since a file name after a flag would be read as one more of its values.
    ...test,
    ...(target ? ["--package", withoutLogin(target)] : []),
    ...(namesWorkspace ? ["--workspace", project.packageName] : []),
    ...(configPath ? ["--config", configPath] : []),
    ...project.selectedBy,
    ...(options.consumers?.length ? ["--consumer", ...options.consumers] : []),
    ...(downstream && options.dependents?.includes(downstream.name)
      ? ["--dependent", withoutLogin(downstream.name)]
      : []),
    ...(options.packIn ? ["--pack-in", options.packIn] : []),
    ...(compare ? ["--compare", compare] : []),
    ...(release ? ["--release", release] : []),
    ...(timeout ? ["--timeout", String(timeout)] : []),
    ...(ignoreScripts ? ["--ignore-scripts"] : []),
    ...(trust ? ["--trust"] : []),
  ]);
}
