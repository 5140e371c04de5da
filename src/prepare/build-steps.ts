// What comes before a manager's own `pack`, on the host and in a sandbox alike.
import { PkgtestError } from "../base/errors.js";
import { isRecord } from "../base/records.js";
import type { PackConfig } from "../model/config.js";
import type { ManagerName } from "../model/names.js";
import type { Manifest } from "../model/package.js";
import { fileOf } from "../model/package-files.js";

/** The folder that is published, relative to the package's. */
export function publishedFolderOf({ publishConfig }: Manifest, { from }: PackConfig): string | undefined {
  const named =
    isRecord(publishConfig) && typeof publishConfig.directory === "string" ? publishConfig.directory : undefined;
  const folder = from ?? (named && fileOf(named).replace(/\/$/, ""));
  return folder && folder !== "." ? folder : undefined;
}

/** pnpm follows `publishConfig.directory` itself, and also replaces `workspace:` ranges there. */
export function packsItsOwnFolder(manifest: Manifest, config: PackConfig, manager: ManagerName): boolean {
  return !publishedFolderOf(manifest, config) || (manager === "pnpm" && config.from === undefined);
}

export function hasBuild({ scripts }: Manifest, { build, workspaceBuild }: PackConfig): boolean {
  return Boolean(build || workspaceBuild || scripts?.prepack || scripts?.prepare);
}

/** Shell text. A pack of another folder does not run this package's scripts, so they are run first. */
export function buildCommandsOf(manifest: Manifest, config: PackConfig, manager: ManagerName): string[] {
  if (config.build) return [config.build];
  const scripts = packsItsOwnFolder(manifest, config, manager) ? [] : ["prepack", "prepare"];
  return scripts.filter((name) => manifest.scripts?.[name]).map((name) => `${manager.replace(/-.*/, "")} run ${name}`);
}

export function buildFailed(command: string, where: string, output: string, hint: string): PkgtestError {
  return new PkgtestError(
    `"${command}" failed in ${where}:\n${output.trim().split("\n").slice(-25).join("\n").slice(-4000)}`,
    hint,
  );
}

export function nothingToPublish(folder: string): PkgtestError {
  return new PkgtestError(
    `The package is published from ${folder}, which has no package.json.`,
    'Set "pack.build" in pkgtest.yaml to the command that fills that folder, or correct "pack.from".',
  );
}
