// Gathers every layer of settings for one package.

import fs from "node:fs";
import path from "node:path";
import type { Environment } from "../base/environment.js";
import { sanitiseLine } from "../base/sanitise.js";
import type { NodePin } from "../model/config.js";
import type { Emit } from "../model/events.js";
import { DEFAULTS, type Merged } from "./defaults.js";
import { findConfigFiles, isYaml } from "./discover.js";
import { nodeInImage } from "./image-name.js";
import { flagSettings, type Overrides } from "./overrides.js";
import { assemble, type Locate, overlay, type Setting, settingsOf, under } from "./settings.js";
import { findSiloFiles } from "./silo/find.js";
import { variableSettings } from "./variables.js";
import { findWorkspaceRoot } from "./workspace.js";

export interface SourceRequest {
  /** The package's folder, or the current one when the package is a tarball or a published version. */
  folder: string;
  environment: Environment;
  configPath?: string;
  overrides: Overrides;
  /** The package's folder and its repository's, where that was fetched from a git URL. */
  fetched?: string[];
  /** The engine that was asked for. Absent for a command that knows of none. */
  engine?: string;
  emit: Emit;
  /** Ends a question on the terminal. */
  signal?: AbortSignal;
}

export interface Sources {
  /** What `rootDir` is relative to. */
  base: string;
  /** The workspace's root, or else `base`. */
  root: string;
  engine?: string;
  files: string[];
  settings: Setting[];
  merged: Merged;
  /** The Node version that the tag of Silo's image names. */
  imagePins: NodePin[];
  notice(message: string): void;
  /** For each file of ours: where a value inside it was written, and what `${configDir}` means there. */
  layers: Map<string, { locate: Locate; configDir: string }>;
}

/** The packages of a workspace share files, whose notices are worth reading once. */
const noticed = new WeakMap<Emit, Set<string>>();

export async function readSources(request: SourceRequest): Promise<Sources> {
  const { environment, configPath } = request;
  const folder = path.resolve(environment.cwd, request.folder);
  const workspaceRoot = await findWorkspaceRoot(folder);
  const notice = (message: string): void => noticeOnce(request.emit, sanitiseLine(message));
  const found = findConfigFiles({ ...request, folder, workspaceRoot, notice });
  const nearest = found.findLast(({ scope }) => scope === "project")?.file;
  const hasPackage = fs.existsSync(path.join(folder, "package.json"));
  const base = hasPackage || configPath || !nearest ? folder : path.dirname(nearest);

  const siloFiles = findSiloFiles(folder, environment.home);
  const place = { folder: base, home: environment.home };
  const silo =
    siloFiles.length > 0 ? await (await import("./silo/read.js")).readSilo(siloFiles, place, notice) : undefined;

  const all = [...settingsOf(DEFAULTS, () => ({ scope: "default", source: "default" })), ...(silo?.settings ?? [])];
  if (request.fetched)
    all.push(...(await (await import("./fetched.js")).fetchedSettings(request.fetched, environment, notice)));
  const layers: Sources["layers"] = new Map();
  for (const each of found) {
    const { readConfigFile } = await import("./config-file.js");
    const { written, locate } = await readConfigFile(each, environment);
    // That tool takes the package's folder for ${configDir}, wherever --config points.
    const isNamed = configPath && each.file === path.resolve(environment.cwd, configPath);
    layers.set(each.file, { locate, configDir: isNamed && !isYaml(each.file) ? base : path.dirname(each.file) });
    for (const setting of settingsOf(written, locate)) all.push(setting);
  }

  const written = overlay([
    ...all,
    ...(await variableSettings(environment)),
    ...(await flagSettings(request.overrides)),
  ]);
  const isOlderFormat = found.some(({ file }) => !isYaml(file));
  const settings = [...impliedNode(written, isOlderFormat), ...written];
  return {
    base,
    root: workspaceRoot ?? base,
    engine: request.engine ?? environment.variables.PKGTEST_ENGINE,
    files: [...siloFiles, ...found].map(({ file }) => file),
    settings,
    merged: assemble(settings) as Merged,
    imagePins: silo?.pins ?? [],
    notice,
    layers,
  };
}

export function isFromFlag({ settings }: Sources, key: string): boolean {
  return under(settings, key)[0]?.origin.scope === "flag";
}

export function isDefault({ settings }: Sources, key: string): boolean {
  return under(settings, key)[0]?.origin.scope === "default";
}

function impliedNode(settings: Setting[], isOlderFormat: boolean): Setting[] {
  if (under(settings, "node").length > 0) return [];
  const [image] = under(settings, "sandbox.image");
  // An image whose tag is fixed holds one Node only.
  const spec = image && nodeInImage(String(image.value))?.spec;
  if (spec) return settingsOf({ node: [spec] }, () => image.origin);
  // The files of @hanseltime/pkgtest were written for a tool that has one Node: the one that runs it.
  const node = isOlderFormat ? [String(Number.parseInt(process.versions.node, 10))] : undefined;
  return settingsOf({ node }, () => ({ scope: "default", source: "the Node that runs pkgtest" }));
}

function noticeOnce(emit: Emit, message: string): void {
  const seen = noticed.get(emit) ?? new Set();
  if (!seen.has(message)) emit({ type: "notice", message });
  noticed.set(emit, seen.add(message));
}
