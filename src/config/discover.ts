// Finds the config files of our own that apply to a package.
import fs from "node:fs";
import path from "node:path";
import type { Environment } from "../base/environment.js";
import { PkgtestError } from "../base/errors.js";
import { readManifestFields } from "./manifest.js";
import { existing, isInside, projectAncestors } from "./paths.js";

export interface ConfigFile {
  file: string;
  scope: "user" | "project";
}

export interface Search {
  folder: string;
  workspaceRoot?: string;
  configPath?: string;
  environment: Environment;
  notice(message: string): void;
}

export const CONFIG_NAMES = [
  ...yamlNames("pkgtest"),
  ...["json", "js", "cjs", "mjs", "ts", "cts", "mts", "yaml", "yml"].map((extension) => `pkgtest.config.${extension}`),
];

/** Lowest layer first. */
export function findConfigFiles({ folder, workspaceRoot, configPath, environment, notice }: Search): ConfigFile[] {
  const folders = foldersAbove(folder, workspaceRoot, environment.home);
  const belowRoot = folders.filter((each) => !(workspaceRoot && isInside(workspaceRoot, each)));
  const fromRoot = folders.slice(belowRoot.length);
  const layer = (names: string[]): string[] => [...nearestFile(fromRoot, names), ...nearestFile(belowRoot, names)];

  const main = configPath
    ? [
        ...(belowRoot.length > 0 && workspaceRoot ? nearestFile(fromRoot, CONFIG_NAMES) : []),
        named(configPath, environment),
      ]
    : layer(CONFIG_NAMES);
  const name = environmentName(environment);
  const forEnvironment = name ? layer(yamlNames(`pkgtest.${name}`)) : [];
  if (name && forEnvironment.length === 0) {
    notice(`PKGTEST_ENV is ${name}, but there is no pkgtest.${name}.yaml.`);
  }
  const project = [...main, ...forEnvironment, ...layer(yamlNames("pkgtest.local"))];
  const user = nearestFile([environment.configFolder], [...yamlNames("pkgtest"), ...yamlNames("config")]);
  return [
    ...user.map((file) => ({ file, scope: "user" as const })),
    ...project
      .filter((file, index) => project.lastIndexOf(file) === index)
      .map((file) => ({ file, scope: "project" as const })),
  ];
}

export function isYaml(file: string): boolean {
  return !/\.(json|[cm]?[jt]s)$/i.test(file);
}

function yamlNames(stem: string): string[] {
  return [`${stem}.yaml`, `${stem}.yml`];
}

/** The search ends at another published package, such as the one around an example: its config is its own. */
function foldersAbove(folder: string, workspaceRoot: string | undefined, home: string): string[] {
  const folders = projectAncestors(folder, home);
  // A member may be a repository of its own.
  if (workspaceRoot && !folders.includes(workspaceRoot)) folders.push(workspaceRoot);
  const own = folders.findIndex((each) => fs.existsSync(path.join(each, "package.json")));
  const other = folders.findIndex((each, index) => {
    if (index <= own || (workspaceRoot && isInside(each, workspaceRoot))) return false;
    const manifest = existing(each, CONFIG_NAMES).length > 0 ? readManifestFields(each) : undefined;
    return manifest?.name !== undefined && !manifest.private;
  });
  return other < 0 ? folders : folders.slice(0, other);
}

function nearestFile(folders: string[], names: string[]): string[] {
  for (const folder of folders) {
    const files = existing(folder, names);
    if (files.length === 1) return files;
    if (files.length > 1) {
      const both = files.map((file) => path.basename(file)).join(" and ");
      throw new PkgtestError(`${folder} has more than one config: ${both}.`, "Keep one, or choose with --config.");
    }
  }
  return [];
}

function named(configPath: string, { cwd }: Environment): string {
  const file = path.resolve(cwd, configPath);
  if (fs.existsSync(file)) return file;
  throw new PkgtestError(`There is no config file at ${file}.`, "Check the path that was given to --config.");
}

function environmentName({ variables }: Environment): string | undefined {
  const name = variables.PKGTEST_ENV?.trim();
  if (!name || /^[\w.-]+$/.test(name)) return name;
  throw new PkgtestError("PKGTEST_ENV must be a plain name, such as ci.", "It selects the file pkgtest.<name>.yaml.");
}
