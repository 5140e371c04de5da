// Installs a tool once, and keeps its files in the host's cache. So its sandbox runs no script, and has nothing of the
// user's or of any package's.

import fs from "node:fs/promises";
import path from "node:path";
import { PkgtestError } from "../../base/errors.js";
import { sha256 } from "../../base/sha256.js";
import { GB } from "../../base/units.js";
import { DEFAULTS, NO_NETWORK } from "../../config/defaults.js";
import { MANAGERS } from "../../managers/index.js";
import type { Limits } from "../../model/config.js";
import { asTask } from "../../model/events.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { type Tool, toolId } from "../../model/tool.js";
import { unpackTarball } from "../../prepare/tarball.js";
import { againIfLost } from "../../sandbox/lost.js";
import type { Services } from "../services.js";
import { openSandbox, type SandboxSpec } from "./open.js";

/** The sandbox that a tool is for. */
export type ToolPlace = Pick<SandboxSpec, "project" | "image" | "requireVersion"> & { limits: Limits };

/** The host folder that is the tool's `node_modules`. */
export function installedTool(tool: Tool, place: ToolPlace, services: Services): Promise<string> {
  const { registry, engine, cachedFolder, environment, emit } = services;
  const { libc, node } = place.image;
  const origins = [registry.urls, Object.keys(tool.packages).map((name) => registry.projectSource(name))];
  const inputs = JSON.stringify([engine.architecture, libc, Number.parseInt(node, 10), origins]);
  const folder = path.join(environment.cacheFolder, "tools", `${toolId(tool)}-${sha256(inputs, 32)}`);
  const label = `Installing ${Object.entries(tool.packages)[0]?.join(" ")}`;
  return cachedFolder(folder, (draft) =>
    asTask(emit, label, () => againIfLost(() => install(draft, tool, place, services), emit)),
  );
}

async function install(draft: string, tool: Tool, { limits, ...place }: ToolPlace, services: Services): Promise<void> {
  const { npm } = MANAGERS;
  const choice = DEFAULTS.packageManagers.find(({ name }) => name === "npm") ?? place.project.manager;
  const version = await place.requireVersion(npm.packageName, npm.supported);
  const { sandbox, steps, close } = await openSandbox(
    {
      ...place,
      project: { ...place.project, manager: choice, managerVersion: version },
      settings: npm.settings({ choice, version, installScripts: false, overrides: {} }),
      config: { network: NO_NETWORK, limits, env: {}, path: [], secrets: [] },
      logs: await services.logs.open(`${toolId(tool)}-node${Number.parseInt(place.image.node, 10)}`),
    },
    services,
    services.signal,
  );
  const archive = path.join(draft, ".tool.tar");
  try {
    const contents = JSON.stringify({ private: true, dependencies: tool.packages });
    await sandbox.writeFiles([{ path: `${SANDBOX_PATHS.project}/package.json`, contents }]);
    const timeoutMs = place.project.entry.installTimeoutMs;
    const { status, output, note } = await steps.run("install", {
      label: "install",
      argv: npm.install.open,
      timeoutMs,
    });
    if (status !== "passed") {
      throw new PkgtestError(
        `npm could not install ${toolId(tool)}:\n${note ?? output.trim().slice(-1500)}`,
        "Check the registry, or choose another version of that tool in checks.consumers.",
      );
    }
    await sandbox.archive(SANDBOX_PATHS.project, archive, GB);
  } finally {
    close();
  }
  // The archive's one top folder is node_modules. It came from a sandbox, and is unpacked as a stranger's tarball is.
  await unpackTarball(archive, draft);
  await fs.rm(archive);
}
