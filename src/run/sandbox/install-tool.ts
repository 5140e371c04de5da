// Installs a tool once, with scripts off and in a sandbox of its own, and keeps its files in the host's cache.
import fs from "node:fs/promises";
import path from "node:path";
import { PkgtestError } from "../../base/errors.js";
import { sha256 } from "../../base/sha256.js";
import { GB } from "../../base/units.js";
import { DEFAULTS } from "../../config/defaults.js";
import type { Image } from "../../images/image.js";
import { MANAGERS } from "../../managers/index.js";
import { asTask } from "../../model/events.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { type Tool, toolId } from "../../model/tool.js";
import { unpackTarball } from "../../prepare/tarball.js";
import type { Run } from "../open-run.js";
import type { WarmingRun } from "./bare-sandbox.js";
import { installAlone } from "./warm-up.js";

export type ToolRun = WarmingRun & Pick<Run, "emit" | "environment">;

/** The host folder that is the tool's `node_modules`. */
export function installedTool(tool: Tool, project: Project, image: Image, run: ToolRun): Promise<string> {
  const { registry, engine, cachedFolder } = run.services;
  const origins = [registry.urls, Object.keys(tool.packages).map((name) => registry.projectSource(name))];
  const inputs = JSON.stringify([engine.architecture, image.libc, Number.parseInt(image.node, 10), origins]);
  const folder = path.join(run.environment.cacheFolder, "tools", `${toolId(tool)}-${sha256(inputs, 32)}`);
  const label = `Installing ${Object.entries(tool.packages)[0]?.join(" ")}`;
  return cachedFolder(folder, (draft) => asTask(run.emit, label, () => install(draft, tool, project, image, run)));
}

async function install(draft: string, tool: Tool, project: Project, image: Image, run: ToolRun): Promise<void> {
  const { packageName, supported } = MANAGERS.npm;
  const withNpm: Project = {
    ...project,
    manager: DEFAULTS.packageManagers.find(({ name }) => name === "npm") ?? project.manager,
    managerVersion: await run.plan.versions.require(packageName, supported, project.node),
  };
  const archive = path.join(draft, ".tool.tar");
  await installAlone(tool.packages, withNpm, image, run, async ({ sandbox }, failure) => {
    if (failure) {
      throw new PkgtestError(
        `npm could not install ${toolId(tool)}:\n${failure}`,
        "Check the registry, or choose another version of that tool in checks.consumers.",
      );
    }
    await sandbox.archive(SANDBOX_PATHS.project, archive, GB);
  });
  // The archive's one top folder is node_modules. It came from a sandbox, and is unpacked as a stranger's tarball is.
  await unpackTarball(archive, draft);
  await fs.rm(archive);
}
