// The compilers, bundlers and runtimes of the checks, as folders of the host's cache that a sandbox sees read-only.
import fs from "node:fs/promises";
import path from "node:path";
import { recordIn, stringsOf } from "../../base/records.js";
import type { Image } from "../../images/image.js";
import { isPackageName } from "../../model/dependencies.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { type Tool, toolId } from "../../model/tool.js";
import { streamIn } from "../../sandbox/connect.js";
import type { Mount } from "../../sandbox/engines/engine.js";
import { installedTool, type ToolRun } from "./install-tool.js";
import type { OpenSandbox } from "./open.js";

export async function mountsOf(
  tool: Tool,
  { project, image }: { project: Project; image: Image },
  run: ToolRun,
  under: string = SANDBOX_PATHS.checkTools,
): Promise<Mount[]> {
  const modules = folderOf(tool, under);
  if (tool.needsInstall) return [{ source: await installedTool(tool, project, image, run), target: modules }];
  const mounts: Mount[] = [];
  const wanted = new Map(Object.entries(tool.packages));
  for (const [name, version] of wanted) {
    const program = tool.programs?.[name];
    const source = await run.toolbox({ name, version, commands: program ? { program: [program] } : {} });
    mounts.push({ source, target: `${modules}/${name}` });
    const manifest = recordIn(await fs.readFile(path.join(source, "package.json"), "utf8"));
    for (const [other, range] of Object.entries(stringsOf(manifest?.dependencies))) {
      if (isPackageName(other) && !wanted.has(other))
        wanted.set(other, await run.plan.versions.require(other, range, project.node));
    }
  }
  return mounts;
}

/** Gives the tool's `node_modules` folder, after copying it in if it was not mounted. */
export async function provideTool(
  tool: Tool,
  open: Pick<OpenSandbox, "sandbox" | "project" | "image" | "toolFolders">,
  run: ToolRun,
): Promise<string> {
  const known = open.toolFolders.get(toolId(tool));
  if (known) return known;
  for (const mount of await mountsOf(tool, open, run, SANDBOX_PATHS.lateTools)) await streamIn(open.sandbox, mount);
  const folder = folderOf(tool, SANDBOX_PATHS.lateTools);
  open.toolFolders.set(toolId(tool), folder);
  return folder;
}

export function folderOf(tool: Tool, under: string = SANDBOX_PATHS.checkTools): string {
  return `${under}/${toolId(tool)}/node_modules`;
}
