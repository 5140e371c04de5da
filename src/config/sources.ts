// Gathers every layer of settings for one package.
import fs from "node:fs";
import path from "node:path";
import type { Environment } from "../base/environment.js";
import { PkgtestError } from "../base/errors.js";
import type { Emit } from "../model/events.js";
import { DEFAULTS, type Merged } from "./defaults.js";
import { findConfigFiles, isYaml } from "./discover.js";
import { NODE_SPEC_EXAMPLES, parseNodeSpec } from "./node-spec.js";
import { assemble, type Locate, overlay, type Setting, settingsOf, under } from "./settings.js";
import { findWorkspaceRoot } from "./workspace.js";

export interface SourceRequest {
  /** The package's folder, or the current one when the package is a tarball or a published version. */
  folder: string;
  environment: Environment;
  configPath?: string;
  /** The flags. Each replaces the value of every entry. */
  overrides: { node?: string[]; timeoutMs?: number };
  emit: Emit;
}

export interface Sources {
  /** What `rootDir` is relative to. */
  base: string;
  /** The workspace's root, or else `base`. */
  root: string;
  files: string[];
  settings: Setting[];
  merged: Merged;
  /** For each file of ours: where a value inside it was written, and what `${configDir}` means there. */
  layers: Map<string, { locate: Locate; configDir: string }>;
}

export async function readSources(request: SourceRequest): Promise<Sources> {
  const { environment, configPath } = request;
  const folder = path.resolve(environment.cwd, request.folder);
  const workspaceRoot = await findWorkspaceRoot(folder);
  const found = findConfigFiles({ ...request, folder, workspaceRoot });
  const nearest = found.findLast(({ scope }) => scope === "project")?.file;
  const hasPackage = fs.existsSync(path.join(folder, "package.json"));
  const base = hasPackage || configPath || !nearest ? folder : path.dirname(nearest);

  const all = settingsOf(DEFAULTS, () => ({ scope: "default", source: "default" }));
  // The files of @hanseltime/pkgtest were written for a tool that has one Node: the one that runs it.
  if (found.some(({ file }) => !isYaml(file))) {
    const node = [String(Number.parseInt(process.versions.node, 10))];
    all.push(...settingsOf({ node }, () => ({ scope: "default", source: "the Node that runs pkgtest" })));
  }
  const layers: Sources["layers"] = new Map();
  for (const each of found) {
    const { readConfigFile } = await import("./config-file.js");
    const { written, locate } = await readConfigFile(each, environment);
    // That tool takes the package's folder for ${configDir}, wherever --config points.
    const isNamed = configPath && each.file === path.resolve(environment.cwd, configPath);
    layers.set(each.file, { locate, configDir: isNamed && !isYaml(each.file) ? base : path.dirname(each.file) });
    for (const setting of settingsOf(written, locate)) all.push(setting);
  }

  const settings = overlay([...all, ...flagSettings(request.overrides)]);
  const files = found.map(({ file }) => file);
  return { base, root: workspaceRoot ?? base, files, settings, merged: assemble(settings) as Merged, layers };
}

export function isFromFlag({ settings }: Sources, key: string): boolean {
  return under(settings, key)[0]?.origin.scope === "flag";
}

function flagSettings({ node = [], timeoutMs }: SourceRequest["overrides"]): Setting[] {
  const specs = node
    .flatMap((text) => String(text).split(","))
    .map((text) => {
      const spec = parseNodeSpec(text);
      if (spec) return spec;
      throw new PkgtestError(`--node: "${text}" is not a Node version.`, `Give one such as ${NODE_SPEC_EXAMPLES}.`);
    });
  const written = { node: specs.length > 0 ? specs : undefined, timeout: timeoutMs };
  return settingsOf(written, ([key]) => ({ scope: "flag", source: `--${String(key)}` }));
}
