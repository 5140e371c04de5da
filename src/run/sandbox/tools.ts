import { shellCommand } from "../../base/shell-quote.js";
import { MANAGERS } from "../../managers/index.js";
import type { Download, Platform } from "../../managers/manager.js";
import type { ManagerName } from "../../model/names.js";
import type { ProjectSpec } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { folderNameOf, type Toolbox } from "../../prepare/toolbox.js";
import type { Mount } from "../../sandbox/engines/engine.js";
import type { SandboxFile } from "../../sandbox/sandbox.js";

/** The newest version in a range that runs on the sandbox's Node. */
export type RequireVersion = (name: string, range: string) => Promise<string>;

/** The project's manager and its companions: the folders to mount, and the commands to put on `PATH`. */
export async function toolsFor(
  project: ProjectSpec,
  platform: Platform,
  toolbox: Toolbox,
  requireVersion: RequireVersion,
): Promise<{ mounts: Mount[]; shims: SandboxFile[] }> {
  const { manager, managerVersion } = project;
  const downloads = await Promise.all(
    companionsOf(project).map(async (name) => {
      const { packageName, supported, download } = MANAGERS[name];
      return download(await requireVersion(packageName, supported), platform);
    }),
  );
  const own = MANAGERS[manager.name];
  if (manager.via === "download") downloads.push(own.download(managerVersion, platform));

  const commands = Object.fromEntries(downloads.flatMap(commandsOf));
  if (manager.via === "corepack") commands[own.command] = ["corepack", `${own.command}@${managerVersion}`];
  return {
    mounts: await Promise.all(downloads.map(async (tool) => ({ source: await toolbox(tool), target: targetOf(tool) }))),
    shims: Object.entries(commands).map(([name, argv]) => shim(`${SANDBOX_PATHS.bin}/${name}`, argv)),
  };
}

/** npm, which comes with every Node, and Bun where tests run with it. */
export function companionsOf({ manager, entry }: ProjectSpec): ManagerName[] {
  const names: ManagerName[] = entry.fileTests?.runWith.includes("bun") ? ["npm", "bun"] : ["npm"];
  return names.filter((name) => name !== manager.name || manager.via === "corepack");
}

export function shim(path: string, argv: string[]): SandboxFile {
  return { path, contents: `#!/bin/sh\nexec ${shellCommand(argv)} "$@"\n`, mode: 0o755 };
}

function commandsOf(tool: Download): [string, string[]][] {
  return Object.entries(tool.commands).map(([name, [file, ...args]]) => [
    name,
    [...(tool.native ? [] : ["node"]), `${targetOf(tool)}/${file}`, ...args],
  ]);
}

function targetOf(tool: Download): string {
  return `${SANDBOX_PATHS.tools}/${folderNameOf(tool)}`;
}
