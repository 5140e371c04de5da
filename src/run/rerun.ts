import { commandToPaste } from "../base/shell-quote.js";
import type { Project } from "../model/project.js";
import type { RunOptions } from "./options.js";

/** The command that runs one project again, or with `test` one test of it. */
export function rerunCommand(project: Project, options: RunOptions, test: string[] = []): string {
  const { package: target, configPath, workspaces, timeout, ignoreScripts, trust, compare, release } = options;
  const namesWorkspace = workspaces?.length && !project.selectedBy.includes("--workspace");
  return commandToPaste([
    "pkgtest",
    // First, since a file name after a flag would be read as one more of its values.
    ...test,
    ...(target ? ["--package", target] : []),
    ...(namesWorkspace ? ["--workspace", project.packageName] : []),
    ...(configPath ? ["--config", configPath] : []),
    ...project.selectedBy,
    ...(options.consumers?.length ? ["--consumer", ...options.consumers] : []),
    ...(compare ? ["--compare", compare] : []),
    ...(release ? ["--release", release] : []),
    ...(timeout ? ["--timeout", String(timeout)] : []),
    ...(ignoreScripts ? ["--ignore-scripts"] : []),
    ...(trust ? ["--trust"] : []),
  ]);
}
