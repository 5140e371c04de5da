// What is under test: a folder, the packages of a workspace, a tarball or a published version.

import fs from "node:fs";
import path from "node:path";
import { PkgtestError } from "../base/errors.js";
import { readManifest, readManifestFields, withPlaceholders } from "../config/manifest.js";
import { packageFolderOf } from "../config/paths.js";
import { findWorkspace } from "../config/workspace.js";
import { isGitUrl } from "../model/git-url.js";
import type { Manifest, Tarball } from "../model/package.js";
import type { Registry } from "../registry/registry.js";
import type { PackSource } from "./pack.js";
import { siblingsOf } from "./siblings.js";
import { inspectTarball } from "./stage.js";

export type Source = (PackSource & { siblings: PackSource[] }) | Tarball;

export interface SourceRequest {
  cwd: string;
  /** `--package` */
  target?: string;
  /** `--workspace` */
  workspaces: string[];
  registry(): Promise<Registry>;
  /** Absent where a git URL is not taken. */
  fetch?(url: string): Promise<{ root: string; folder: string }>;
}

export async function findSources({ cwd, target, workspaces, registry, fetch }: SourceRequest): Promise<Source[]> {
  if (target && fetch && isGitUrl(target)) {
    const { root, folder } = await fetch(target);
    return sourcesIn(folder, workspaces, root);
  }
  const local = target === undefined ? packageFolderOf(cwd) : path.resolve(cwd, target);
  const stat = fs.statSync(local, { throwIfNoEntry: false });
  if (stat?.isDirectory()) return sourcesIn(fs.realpathSync(local), workspaces);
  if (workspaces.length > 0)
    throw new PkgtestError("--workspace needs a folder to look in.", "Drop --package or --workspace.");
  if (stat) return [await inspectTarball(local)];
  const { fetchPublished } = await import("./published.js");
  return [{ ...(await fetchPublished(target ?? "", await registry())), isPublished: true }];
}

export function isFolder(source: Source): source is Exclude<Source, Tarball> {
  return "folder" in source;
}

/** A fetched repository's workspace ends at `fetchedRoot`, whatever its globs say. */
async function sourcesIn(folder: string, wanted: string[], fetchedRoot?: string): Promise<Source[]> {
  const workspace = await findWorkspace(folder, fetchedRoot);
  const fetched = fetchedRoot && { isFetched: true };
  const members = workspace?.packages.map((member) => ({ ...member, workspace, ...fetched })) ?? [];
  const sourceOf = (member: PackSource): Source => ({
    ...member,
    ...fetched,
    siblings: siblingsOf(member.manifest, members),
  });
  if (wanted.length === 0 && (workspace?.root !== folder || members.length === 0)) {
    return [sourceOf({ ...packageIn(folder), workspace })];
  }

  const root =
    workspace && fs.existsSync(path.join(workspace.root, "package.json")) ? readManifest(workspace.root) : undefined;
  const isRootPackage =
    workspace && root?.name && root.version && !members.some((each) => each.folder === workspace.root);
  const all = [...(isRootPackage ? [{ folder: workspace.root, manifest: root, workspace }] : []), ...members];
  const chosen =
    wanted.length === 0
      ? all.filter(({ manifest }) => !manifest.private && manifest.name && manifest.version)
      : wanted.map(
          (name) =>
            all.find((each) => each.manifest.name === name || each.folder === path.resolve(folder, name)) ??
            noSuchMember(name, all),
        );
  if (chosen.length > 0)
    return [...new Set(chosen)].map((each) => sourceOf({ ...each, manifest: packable(each.manifest, each.folder) }));
  const unpackable = new PkgtestError(
    `Every package of the workspace at ${folder} is private.`,
    "Name one to test with --workspace <name>.",
  );
  return [sourceOf({ folder, manifest: withPlaceholders(root ?? {}, folder), workspace, unpackable })];
}

function packageIn(folder: string): PackSource {
  try {
    return { folder, manifest: packable(readManifest(folder), folder) };
  } catch (error) {
    const fields = readManifestFields(folder);
    if (!fields || !(error instanceof PkgtestError)) throw error;
    const manifest = withPlaceholders({ ...fields, name: path.basename(folder), version: "0.0.0" }, folder);
    return { folder, manifest, unpackable: error };
  }
}

function packable(manifest: Manifest, folder: string): Manifest {
  if (manifest.name && manifest.version) return manifest;
  throw new PkgtestError(`${path.join(folder, "package.json")} needs a name and a version to be packed.`, "Add both.");
}

function noSuchMember(name: string, all: PackSource[]): never {
  const names = all.map(({ manifest }) => manifest.name).filter(Boolean);
  throw new PkgtestError(
    `No workspace package is called "${name}".`,
    names.length > 0
      ? `The workspace has ${names.join(", ")}.`
      : "This folder is not in a workspace: drop --workspace.",
  );
}
