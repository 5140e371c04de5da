// The compilers, bundlers and runtimes of the checks, as folders of the host's cache that a sandbox sees read-only.
import fs from "node:fs/promises";
import path from "node:path";
import { recordIn, stringsOf } from "../../base/records.js";
import { isPackageName } from "../../model/dependencies.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { type Tool, toolId } from "../../model/tool.js";
import type { Mount } from "../../sandbox/engines/engine.js";
import type { Services } from "../services.js";
import { installedTool, type ToolPlace } from "./install-tool.js";

export async function mountsOf(
  tool: Tool,
  place: ToolPlace,
  services: Services,
  under: string = SANDBOX_PATHS.checkTools,
): Promise<Mount[]> {
  const modules = folderOf(tool, under);
  if (tool.needsInstall) return [{ source: await installedTool(tool, place, services), target: modules }];
  const mounts: Mount[] = [];
  const wanted = new Map(Object.entries(tool.packages));
  for (const [name, version] of wanted) {
    const program = tool.programs?.[name];
    const source = await services.toolbox({ name, version, commands: program ? { program: [program] } : {} });
    mounts.push({ source, target: `${modules}/${name}` });
    const manifest = recordIn(await fs.readFile(path.join(source, "package.json"), "utf8"));
    for (const [other, range] of Object.entries(stringsOf(manifest?.dependencies))) {
      if (isPackageName(other) && !wanted.has(other)) wanted.set(other, await place.requireVersion(other, range));
    }
  }
  return mounts;
}

export function folderOf(tool: Tool, under: string = SANDBOX_PATHS.checkTools): string {
  return `${under}/${toolId(tool)}/node_modules`;
}
