import fs from "node:fs/promises";
import path from "node:path";
import type { Environment } from "../base/environment.js";
import { PkgtestError } from "../base/errors.js";
import { sanitise } from "../base/sanitise.js";
import { PACKERS } from "../managers/index.js";
import { HOST_ARCHITECTURE } from "../model/node-package.js";
import type { Manifest } from "../model/package.js";
import { withoutPackScripts } from "./berry-copy.js";
import { type HostResult, runOnHost } from "./host-command.js";
import { detectOwnManager, type OwnManager } from "./own-manager.js";
import type { Toolbox } from "./toolbox.js";
import type { Versions } from "./versions.js";

/** Set for pack scripts, so that one which starts pkgtest does not recurse for ever. */
const PACKING = "PKGTEST_PACKING";

export interface Packer {
  environment: Environment;
  ignoreScripts: boolean;
  signal: AbortSignal;
  tools(): Promise<{ toolbox: Toolbox; versions: Versions }>;
}

export interface PackSource {
  folder: string;
  manifest: Manifest;
  workspace?: { root: string; packages: { folder: string }[] };
}

/** Packs with the package's own manager, as a publish would, into an empty folder. Gives the tarball's path. */
export async function pack(source: PackSource, destination: string, packer: Packer): Promise<string> {
  const { folder, manifest, workspace } = source;
  const { environment, ignoreScripts, signal } = packer;
  if (environment.variables[PACKING] === folder) {
    throw new PkgtestError(
      `A pack script of ${manifest.name} starts pkgtest, which would pack it again.`,
      'Start pkgtest from "prepublishOnly", or give it --ignore-scripts.',
    );
  }
  const own = detectOwnManager([folder, ...(workspace ? [workspace.root] : [])]);
  const { command, pack: packCommand } = PACKERS[own.name];
  const { args, env } = packCommand(destination, ignoreScripts);
  const cwd =
    own.name === "yarn-berry" && ignoreScripts ? await withoutPackScripts(source, `${destination}-copy`) : folder;
  const variables = { ...environment.variables, ...env, ...(ignoreScripts ? {} : { [PACKING]: folder }) };
  const start = (program: string[]): Promise<HostResult> => runOnHost([...program, ...args], cwd, variables, signal);

  let result = prefersInstalled(own, manifest, ignoreScripts) ? await start([command]) : undefined;
  if (!result || result.isMissing) result = await start(await download(own, packer));
  signal.throwIfAborted();
  const tarball = (await fs.readdir(destination)).find((file) => file.endsWith(".tgz"));
  if (!result.failed && tarball) return path.join(destination, tarball);
  const output = sanitise(result.output || "It wrote no tarball.").trim();
  throw new PkgtestError(
    `"${command} pack" failed in ${folder}:\n${output.split("\n").slice(-25).join("\n").slice(-4000)}`,
    `Make "${command} pack" work there (has "${command} install" been run?), or skip pack scripts with --ignore-scripts.`,
  );
}

/**
 * The user's own copy packs where any version will do. `yarn` may be either Yarn, and npm before 11 runs `prepare`
 * even when told to ignore scripts.
 */
function prefersInstalled({ name, pinned }: OwnManager, manifest: Manifest, ignoreScripts: boolean): boolean {
  if (name === "npm") return !(ignoreScripts && manifest.scripts?.prepare);
  return !pinned && name !== "yarn-berry";
}

async function download({ name, pinned }: OwnManager, packer: Packer): Promise<string[]> {
  const { toolbox, versions } = await packer.tools();
  const manager = PACKERS[name];
  const range = name === "npm" ? ">=11" : (pinned ?? manager.supported);
  const version = await versions.require(manager.packageName, range, process.versions.node);

  const tool = manager.download(version, { os: process.platform, architecture: HOST_ARCHITECTURE, libc: hostLibc() });
  const file = path.join(await toolbox(tool), tool.commands[manager.command]?.[0] ?? "");
  return tool.native ? [file] : [process.execPath, file];
}

function hostLibc(): "glibc" | "musl" {
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  return process.platform === "linux" && !header.glibcVersionRuntime ? "musl" : "glibc";
}
