import { createHash } from "node:crypto";
import { shellCommand } from "../../base/shell-quote.js";
import { MB } from "../../base/units.js";
import { MANAGERS } from "../../managers/index.js";
import type { Download, Platform } from "../../managers/manager.js";
import type { ManagerName } from "../../model/names.js";
import type { ProjectSpec } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { fetchPublished } from "../../prepare/published.js";
import { readTarballFiles } from "../../prepare/tarball.js";
import { folderNameOf, type Toolbox } from "../../prepare/toolbox.js";
import type { Registry } from "../../registry/registry.js";
import type { Mount } from "../../sandbox/engines/engine.js";
import type { SandboxFile } from "../../sandbox/sandbox.js";

export const COREPACK_HOME = `${SANDBOX_PATHS.managerData}/corepack`;

/** The newest version in a range that runs on the sandbox's Node. */
export type RequireVersion = (name: string, range: string) => Promise<string>;

/** The project's manager and its companions: the folders to mount, and the commands to put on `PATH`. */
export async function toolsFor(
  project: ProjectSpec,
  platform: Platform,
  { toolbox, registry }: { toolbox: Toolbox; registry: Registry },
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
  const program = own.download(managerVersion, platform);
  if (manager.via === "download" || program.overlay) downloads.push(program);
  // pnpm 12 fetches its binary itself and needs a signature for that, unless the binary's package is installed beside it.
  const { overlay } = manager.via === "corepack" ? program : {};
  const beside = overlay
    ? [
        shim(`${COREPACK_HOME}/v1/${program.name}/${overlay.name}/${overlay.file}`, [
          `${targetOf(program)}/${overlay.file}`,
        ]),
      ]
    : [];

  const commands = Object.fromEntries(downloads.flatMap(commandsOf));
  if (manager.via === "corepack")
    commands[own.command] = [
      "corepack",
      `${own.command}@${managerVersion}+sha512.${await hashForCorepack(project, registry)}`,
    ];
  return {
    mounts: await Promise.all(downloads.map(async (tool) => ({ source: await toolbox(tool), target: targetOf(tool) }))),
    shims: [...Object.entries(commands).map(([name, argv]) => shim(`${SANDBOX_PATHS.bin}/${name}`, argv)), ...beside],
  };
}

/** Given a hash, corepack checks that, and so works behind a registry that drops signatures. Of Yarn Berry it takes one file. */
async function hashForCorepack({ manager, managerVersion }: ProjectSpec, registry: Registry): Promise<string> {
  const tarball = await fetchPublished(`${MANAGERS[manager.name].packageName}@${managerVersion}`, registry);
  if (manager.name !== "yarn-berry")
    return Buffer.from(tarball.integrity.replace("sha512-", ""), "base64").toString("hex");
  const [program = ""] = (await readTarballFiles(tarball.path, (file) => file === "bin/yarn.js", 64 * MB)).values();
  return createHash("sha512").update(program).digest("hex");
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
