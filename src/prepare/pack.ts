import { existsSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { type Environment, joinVariables } from "../base/environment.js";
import { PkgtestError } from "../base/errors.js";
import { findProgram } from "../base/find-program.js";
import { sanitise, sanitiseLine } from "../base/sanitise.js";
import { readManifest } from "../config/manifest.js";
import { PACKERS } from "../managers/index.js";
import type { PackConfig } from "../model/config.js";
import { asTask, type Emit } from "../model/events.js";
import { HOST_ARCHITECTURE } from "../model/node-package.js";
import type { Manifest } from "../model/package.js";
import { withoutPackScripts } from "./berry-copy.js";
import { buildCommandsOf, buildFailed, nothingToPublish, packsItsOwnFolder, publishedFolderOf } from "./build-steps.js";
import { runOnHost } from "./host-command.js";
import { detectOwnManager, type OwnManager } from "./own-manager.js";
import type { Toolbox } from "./toolbox.js";
import type { Versions } from "./versions.js";

/** Set for pack scripts, so that one which starts pkgtest does not recurse for ever. */
const PACKING = "PKGTEST_PACKING";
/** A manager's .cmd shim starts `node`, for which cmd.exe would otherwise take a node.cmd in the package's folder. */
const NOTHING_FROM_CWD = { NoDefaultCurrentDirectoryInExePath: "1" };

export interface Packer {
  environment: Environment;
  ignoreScripts: boolean;
  signal: AbortSignal;
  emit: Emit;
  tools(): Promise<{ toolbox: Toolbox; versions: Versions }>;
}

export interface PackSource {
  folder: string;
  manifest: Manifest;
  workspace?: { root: string; packages: { folder: string; manifest: Manifest }[] };
  /** It came from a git URL, so nothing of it may run on the host. */
  isFetched?: boolean;
  /** Why it cannot be published as it is. That does not count if it is published from a folder that its build fills. */
  unpackable?: PkgtestError;
}

/** Packs with the package's own manager, as a publish would, into an empty folder. Gives the tarball's path. */
export async function pack(
  source: PackSource,
  destination: string,
  packer: Packer,
  config: PackConfig = { in: "host" },
): Promise<string> {
  const { folder, manifest, workspace } = source;
  const { environment, ignoreScripts, signal } = packer;
  if (environment.variables[PACKING] === folder) {
    throw new PkgtestError(
      `A pack script of ${manifest.name} starts pkgtest, which would pack it again.`,
      'Start pkgtest from "prepublishOnly", or give it --ignore-scripts.',
    );
  }
  const own = detectOwnManager([folder, ...(workspace ? [workspace.root] : [])]);
  const from = publishedFolderOf(manifest, config);
  for (const command of ignoreScripts ? [] : buildCommandsOf(manifest, config, own.name))
    await build(command, source, packer);
  if (from && !packsItsOwnFolder(manifest, config, own.name)) {
    const published = path.join(folder, from);
    if (!existsSync(path.join(published, "package.json"))) throw nothingToPublish(published);
    return pack(
      { folder: published, manifest: { ...readManifest(published), publishConfig: undefined } },
      destination,
      packer,
    );
  }
  const { command, pack: packCommand } = PACKERS[own.name];
  const { args, env } = packCommand(destination, ignoreScripts);
  const cwd =
    own.name === "yarn-berry" && ignoreScripts ? await withoutPackScripts(source, `${destination}-copy`) : folder;
  const { platform } = environment;
  const ours = ignoreScripts ? NOTHING_FROM_CWD : { [PACKING]: folder };
  const variables = joinVariables(platform, environment.variables, env ?? {}, ours);

  const installed = prefersInstalled(own, manifest, ignoreScripts) ? findProgram(command, environment) : undefined;
  const program = installed && canRunIn(cwd, installed) ? [installed] : await download(own, packer);
  const scripts = ignoreScripts ? [] : ["prepack", "prepare"].filter((name) => manifest.scripts?.[name]);
  const label = `Packing ${manifest.name}${scripts.length > 0 ? `, which runs ${scripts.join(" and ")}` : ""}`;
  return asTask(
    packer.emit,
    label,
    async () => {
      const result = await runOnHost([...program, ...args], { cwd, variables, platform }, signal);
      signal.throwIfAborted();
      const tarball = (await fs.readdir(destination)).find((file) => file.endsWith(".tgz"));
      if (!result.failed && tarball) return path.join(destination, tarball);
      const output = sanitise(result.output || "It wrote no tarball.").trim();
      throw new PkgtestError(
        `"${command} pack" failed in ${folder}:\n${output.split("\n").slice(-25).join("\n").slice(-4000)}`,
        `Make "${command} pack" work there (has "${command} install" been run?), or skip pack scripts with --ignore-scripts.`,
      );
    },
    "packing",
  );
}

/** Runs shell text in the source's folder, as a task of its own. */
export function build(command: string, source: PackSource, packer: Packer): Promise<void> {
  const label = `Building ${source.manifest.name}: ${sanitiseLine(command)}`;
  return asTask(packer.emit, label, () => runBuild(command, source, packer), "building");
}

async function runBuild(
  command: string,
  { folder, workspace }: PackSource,
  { environment, signal }: Packer,
): Promise<void> {
  const { platform } = environment;
  const bins = [folder, workspace?.root ?? folder].map((each) => path.join(each, "node_modules", ".bin"));
  const PATH = [...bins, environment.variables.PATH].join(path.delimiter);
  const variables = joinVariables(platform, environment.variables, { PATH, [PACKING]: folder });
  const { failed, output } = await runOnHost(
    [command],
    { cwd: folder, variables, platform, isShellText: true },
    signal,
  );
  signal.throwIfAborted();
  if (failed)
    throw buildFailed(
      command,
      folder,
      sanitise(output),
      "Make that command work there, or build in a sandbox with --pack-in sandbox.",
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

/** cmd.exe, which runs a .cmd shim, leaves a folder such as \\server\share or \\wsl$\Ubuntu for C:\Windows. */
function canRunIn(folder: string, program: string): boolean {
  return !(/^[\\/]{2}/.test(folder) && /\.(cmd|bat)$/i.test(program));
}

async function download({ name, pinned }: OwnManager, packer: Packer): Promise<string[]> {
  const { toolbox, versions } = await packer.tools();
  const manager = PACKERS[name];
  const range = name === "npm" ? ">=11" : (pinned ?? manager.supported);
  const version = await versions.require(manager.packageName, range, process.versions.node);

  const os = packer.environment.platform;
  const tool = manager.download(version, { os, architecture: HOST_ARCHITECTURE, libc: hostLibc(os) });
  const file = path.join(await toolbox(tool), tool.commands[manager.command]?.[0] ?? "");
  return tool.native ? [file] : [process.execPath, file];
}

function hostLibc(os: NodeJS.Platform): "glibc" | "musl" {
  if (os !== "linux") return "glibc";
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  return header.glibcVersionRuntime ? "glibc" : "musl";
}
