// Decides whether a folder is built and packed on the host or in a sandbox.

import fs from "node:fs";
import path from "node:path";
import { stringsOf } from "../base/records.js";
import { readManifestFields } from "../config/manifest.js";
import { ancestors } from "../config/paths.js";
import { MANAGERS } from "../managers/index.js";
import type { PackConfig } from "../model/config.js";
import { dependenciesOf } from "../model/dependencies.js";
import { allTargets, subpathsOf } from "../model/exports-map.js";
import type { Manifest } from "../model/package.js";
import { binsOf, fileOf, spellingsOf } from "../model/package-files.js";
import { hasBuild, publishedFolderOf } from "./build-steps.js";
import { detectOwnManager } from "./own-manager.js";
import type { Packer, PackSource } from "./pack.js";

export function rootOf({ folder, workspace }: PackSource): string {
  return workspace?.root ?? folder;
}

export async function needsSandbox(source: PackSource, config: PackConfig, packer: Packer): Promise<boolean> {
  if (source.isFetched || config.in !== "auto") return source.isFetched === true || config.in === "sandbox";
  const builds = !packer.ignoreScripts && (hasBuild(source.manifest, config) || wasNeverBuilt(source, config));
  // Managers look in node_modules for the version that stands for "workspace:".
  const hasLinks = dependenciesOf({
    ...source.manifest,
    peerDependencies: { ...source.manifest.peerDependencies, ...source.manifest.devDependencies },
  }).some(({ range }) => range.startsWith("workspace:"));
  const { name, pinned } = detectOwnManager([source.folder, rootOf(source)]);
  if ((builds || (hasLinks && name === "pnpm")) && lacksInstall(source)) return true;
  if (!pinned || name === "npm") return false;
  const { versions } = await packer.tools();
  return !(await versions.runsOn(MANAGERS[name].packageName, pinned, process.versions.node));
}

/** A fresh clone with nothing but a `build` script to make the files that package.json names. */
export function wasNeverBuilt(source: PackSource, config: PackConfig): boolean {
  const { folder, manifest, isFetched } = source;
  const root = rootOf(source);
  const hasScript =
    manifest.scripts?.build !== undefined || Object(readManifestFields(root)?.scripts).build !== undefined;
  const isFreshClone = isFetched || (fs.existsSync(path.join(root, ".git")) && lacksInstall(source));
  if (config.build || config.workspaceBuild || !hasScript || !isFreshClone) return false;
  const from = publishedFolderOf(manifest, config);
  const exists = (file: string): boolean => fs.existsSync(path.join(folder, file));
  return from ? !exists(from) : lacksNamedFiles(manifest, exists);
}

export function lacksNamedFiles(manifest: Manifest, exists: (file: string) => boolean): boolean {
  const { main, module, types, typings, exports } = { ...manifest, ...Object(manifest.publishConfig) };
  const ofExports = [...subpathsOf(exports).values()].flatMap((value) => allTargets(value));
  // Any other condition may lead to sources, which are rightly not packed.
  const usual = ofExports.filter(({ conditions }) =>
    conditions.every((each) => /^(default|import|require|node|types|browser)$/.test(each)),
  );
  const named = [main, module, types, typings, ...usual.map((target) => target.path), ...binsOf(manifest, []).values()];
  return named.some(
    (file) => typeof file === "string" && file && !/[*]|\/$/.test(file) && !spellingsOf(fileOf(file)).some(exists),
  );
}

function lacksInstall(source: PackSource): boolean {
  const folders = [source.folder, rootOf(source)];
  const needsAny = folders.some((folder) => {
    const { dependencies, devDependencies } = readManifestFields(folder) ?? {};
    return Object.keys({ ...Object(dependencies), ...Object(devDependencies) }).length > 0;
  });
  const isInstalled = (folder: string): boolean =>
    ["node_modules", ".pnp.cjs"].some((name) => fs.existsSync(path.join(folder, name)));
  // Node also finds what a folder above has installed.
  return needsAny && !ancestors(source.folder).some(isInstalled);
}

/** Each comes after the workspace's packages that it needs, those for development too. */
export function withWhatTheyNeed(wanted: PackSource[]): PackSource[] {
  const ordered: PackSource[] = [];
  const seen = new Set<string>();
  const visit = (source: PackSource): void => {
    if (seen.has(source.folder)) return;
    seen.add(source.folder);
    const { manifest, workspace } = source;
    const names = [
      ...dependenciesOf(manifest).map(({ name }) => name),
      ...Object.keys(stringsOf(manifest.devDependencies)),
    ];
    for (const member of workspace?.packages.filter((each) => names.includes(each.manifest.name)) ?? [])
      visit(wanted.find(({ folder }) => folder === member.folder) ?? { ...source, ...member });
    ordered.push(source);
  };
  for (const source of wanted) visit(source);
  return ordered;
}
