// Finds the command that builds a package whose pack would not.

import path from "node:path";
import { stringsOf } from "../../base/records.js";
import { readManifest, readManifestFields, withPlaceholders } from "../../config/manifest.js";
import { findWorkspace } from "../../config/workspace.js";
import { MANAGERS } from "../../managers/index.js";
import type { Manifest } from "../../model/package.js";
import { publishedFolderOf } from "../../prepare/build-steps.js";
import type { GitHost } from "../../prepare/git.js";
import { detectInstaller } from "../../prepare/own-manager.js";
import { lacksNamedFiles } from "../../prepare/pack-place.js";
import { pkgRootIn } from "../../prepare/release/commit-tools.js";
import { repositoryFiles } from "../../prepare/repository-files.js";

export interface Build {
  /** Shell text. */
  command: string;
  /** It runs in the workspace's root. */
  isOfWorkspace: boolean;
}

/** What a publish runs beside its build. */
const NO_BUILD =
  /\b(pkgtest|test|lint|check|audit|coverage|publint|attw|git|husky|pinst|np|changeset|publish|version|echo|exit)\b/;
const USUAL_NAMES = ["build", "compile", "bundle", "dist"];

/** A root that is published from its build folder need have no name. */
export function manifestIn(folder: string): Manifest {
  const fields = readManifestFields(folder);
  return fields?.private ? withPlaceholders(fields, folder) : readManifest(folder);
}

/** `folder` is a package's, or a workspace's root. Undefined where a fresh clone can be packed as it is. */
export async function findBuild(folder: string, host: GitHost): Promise<Build | undefined> {
  const workspace = await findWorkspace(folder);
  const root = workspace?.root ?? folder;
  const own = { folder, manifest: manifestIn(folder) };
  const isRoot = workspace?.root === folder;
  const published = isRoot ? [own, ...workspace.packages].filter(({ manifest }) => !manifest.private) : [own];
  const tracked = new Set((await repositoryFiles(root, host)).map((file) => path.join(root, file.path)));
  const unbuilt = published.filter((each) => needsBuild(each, tracked));
  if (unbuilt.length === 0) return undefined;

  const { name } = detectInstaller([folder, root]);
  const run = (script: string): string => `${MANAGERS[name].command} run ${script}`;
  const ownScript = buildScriptOf(own.manifest);
  // As `pack.build`, a root's script would be run in each member's folder.
  if (ownScript) return { command: run(ownScript), isOfWorkspace: isRoot };
  const rootScript = workspace && buildScriptOf(readManifestFields(root) ?? {});
  if (rootScript) return { command: run(rootScript), isOfWorkspace: true };
  const memberScript = isRoot && unbuilt.map(({ manifest }) => buildScriptOf(manifest)).find(Boolean);
  if (memberScript) return { command: MANAGERS[name].inEachWorkspace(memberScript), isOfWorkspace: true };
  // The build may be one part of a script that also tests.
  const parts = partsOf(own.manifest.scripts?.prepublishOnly).filter((part) => !NO_BUILD.test(part));
  return parts.length > 0 ? { command: parts.join(" && "), isOfWorkspace: isRoot } : undefined;
}

function needsBuild({ folder, manifest }: { folder: string; manifest: Manifest }, tracked: Set<string>): boolean {
  const { prepack, prepare, build = "" } = stringsOf(manifest.scripts);
  const builds = (script = ""): boolean => /\bbuild\b/.test(script) || (build !== "" && script.includes(build));
  const from = publishedFolderOf(manifest, { in: "auto", from: pkgRootIn(folder) });
  if (builds(prepack) || builds(prepare)) return false;
  const isTracked = (file: string): boolean => tracked.has(path.join(folder, file));
  if (from) return !isTracked(`${from}/package.json`);
  const isAbsent = (entry: string): boolean =>
    /^[\w./-]+$/.test(entry) &&
    /^(\.?\/)?(dist|lib|build|out|esm?|cjs|umd|types)\b/.test(entry) &&
    !isTracked(entry) &&
    ![...tracked].some((file) => file.startsWith(path.join(folder, entry, "/")));
  return (
    lacksNamedFiles(manifest, isTracked) ||
    [manifest.files ?? []].flat().map(String).some(isAbsent) ||
    (manifest.private === true && build !== "")
  );
}

/** `prepublishOnly` is what a publish runs, so it goes first where it only builds, and does more than run one script. */
function buildScriptOf(manifest: Partial<Manifest>): string | undefined {
  const scripts = stringsOf(manifest.scripts);
  const parts = partsOf(scripts.prepublishOnly);
  const usual = USUAL_NAMES.find((name) => scripts[name]);
  const onlyBuilds = parts.length > 0 && !parts.some((part) => NO_BUILD.test(part));
  return onlyBuilds && !(usual && parts.length === 1 && parts[0]?.endsWith(` ${usual}`)) ? "prepublishOnly" : usual;
}

function partsOf(script: unknown): string[] {
  return typeof script === "string"
    ? script
        .split("&&")
        .map((part) => part.trim())
        .filter(Boolean)
    : [];
}
