// Gathers npm's settings, each with where it came from and the variables in it, so that a project cannot take the user's.

import fs from "node:fs";
import path from "node:path";
import { parse } from "ini";
import type { Environment } from "../../base/environment.js";
import { messageOf } from "../../base/errors.js";
import { LimitError } from "../../base/input-limits.js";
import { isRecord } from "../../base/records.js";
import { readText } from "../../config/formats/read-text.js";
import { findWorkspace } from "../../config/workspace.js";
import { type Layer, LOCATION_KEYS, loadOwnLayers } from "./npm-library.js";
import { pnpmRegistries, publishRegistries, yarnRegistries } from "./project-files.js";

export interface Setting {
  key: string;
  value: string;
  /** The value before its variables were expanded. */
  template: string;
  variables: string[];
  /** Those of the variables that have no value. */
  unset: string[];
  /** The file, or "the environment". */
  source: string;
  /** It came with the package's folder, so its author may not be the user. */
  fromProject: boolean;
}

const VARIABLE = /(?<!\\)(\\*)\$\{([^${}?]+)(\?)?\}/g;

/** Every setting of every layer. Of two with one key, the earlier wins. */
export async function readLayers(
  { folder, environment, npmrcFiles }: { folder: string; environment: Environment; npmrcFiles: string[] },
  notice: (message: string) => void,
): Promise<Setting[]> {
  const { variables, home } = environment;
  const settingsIn = ({ source, raw }: Layer, fromProject = false): Setting[] =>
    Object.entries(raw)
      // npm reads nothing from a [section].
      .filter(([, value]) => !isRecord(value))
      .map(([key, value]) => ({
        ...expand([value].flat().join("\n"), environment),
        key: expand(key, environment).value,
        source,
        fromProject,
      }));
  const read = (source: string, raw = {}): Layer => ({ source, raw: readNpmrc(source, notice) ?? raw });

  const workspace = await findWorkspace(folder);
  const root = workspace?.root ?? folder;
  const folders = new Set([folder, root]);
  const projectFiles = [...folders].map((each) => path.join(each, ".npmrc"));
  const inProject = projectFiles.flatMap((file) =>
    file === path.join(home, ".npmrc") ? [] : settingsIn(read(file), true),
  );
  // `npm run` and `npx` export the project's settings as variables, which does not make them the user's.
  const echoed = variables.npm_execpath ? inProject : [];
  const movesFiles = (name: string): boolean =>
    echoed.some(({ key }) => LOCATION_KEYS.includes(key) && name.toLowerCase() === `npm_config_${key}`);
  const ownVariables = Object.fromEntries(Object.entries(variables).filter(([name]) => !movesFiles(name)));
  const { env, files } = await loadOwnLayers({ ...environment, variables: ownVariables });

  // `yarn run` of Yarn 1 exports its built-in registry, although Yarn itself prefers the one in an .npmrc.
  const isYarnsDefault = ({ key, value }: Setting): boolean =>
    key === "registry" && /^yarn\/1\./.test(variables.npm_config_user_agent ?? "") && /\.yarnpkg\./.test(value);
  const exported = settingsIn({ ...env, source: "the environment" }).filter((setting) => !isYarnsDefault(setting));
  // The library takes only UTF-8, so files are read again. A pipe can be read only once.
  const [user = [], ...machine] = files.map(({ source, raw }) => settingsIn(read(source, raw)));
  const passed = npmrcFiles.flatMap((file) => settingsIn(read(file)));
  const pnpm = settingsIn(read(pnpmLoginFile(environment)));
  const userFiles = [...npmrcFiles, files[0]?.source];
  const project = inProject.map((setting) => ({ ...setting, fromProject: !userFiles.includes(setting.source) }));
  const named = (...layers: Layer[]): Setting[] => layers.flatMap((layer) => settingsIn(layer, true));
  const before = named(await pnpmRegistries(root), ...publishRegistries(folder, workspace));
  return [
    withoutEchoes(exported, echoed),
    before,
    project,
    named(await yarnRegistries(root)),
    passed,
    user,
    pnpm,
    ...machine,
  ].flat();
}

/** As in npm, a file that cannot be read sets nothing, and a stray byte spoils at most its own line. */
function readNpmrc(file: string, notice: (message: string) => void): Layer["raw"] | undefined {
  try {
    if (!fs.existsSync(file) || !fs.statSync(file).isFile()) return undefined;
    return parse(readText(file, undefined, "repair") ?? "");
  } catch (error) {
    if (error instanceof LimitError) throw error;
    notice(`${messageOf(error)}. Its settings are not used.`);
    return undefined;
  }
}

export function settingPath({ value }: Setting, { home, cwd }: Environment): string {
  return /^~[/\\]/.test(value) ? path.join(home, value.slice(2)) : path.resolve(cwd, value);
}

/** The setting that is in force. */
export function settingOf(settings: Setting[], key: string): Setting | undefined {
  const setting = settings.find((candidate) => candidate.key === key);
  return setting && !isOff(setting) ? setting : undefined;
}

/** Such a setting also switches off those below it. */
export function isOff({ value }: Setting): boolean {
  return ["", "null", "false"].includes(value);
}

/** Where `pnpm login` keeps tokens, from pnpm 11 on. */
function pnpmLoginFile({ variables: { XDG_CONFIG_HOME, LOCALAPPDATA }, platform, home }: Environment): string {
  if (XDG_CONFIG_HOME) return path.join(XDG_CONFIG_HOME, "pnpm", "auth.ini");
  if (platform === "win32" && LOCALAPPDATA) return path.join(LOCALAPPDATA, "pnpm", "config", "auth.ini");
  return path.join(home, platform === "darwin" ? "Library/Preferences" : ".config", "pnpm", "auth.ini");
}

function withoutEchoes(exported: Setting[], project: Setting[]): Setting[] {
  return exported.flatMap((setting) => {
    const original = project.find(({ key }) => key === setting.key);
    if (!original) return setting;
    return [original.value, `${original.value}/`].includes(setting.value) ? [] : { ...setting, fromProject: true };
  });
}

function expand(
  text: string,
  { variables: values, platform }: Environment,
): Omit<Setting, "key" | "source" | "fromProject"> {
  const template = text.trim();
  const variables: string[] = [];
  const unset: string[] = [];
  const value = template.replace(VARIABLE, (whole: string, slashes: string, name: string, optional?: string) => {
    const kept = slashes.slice(0, slashes.length >> 1);
    if (slashes.length % 2 === 1) return kept + whole.slice(slashes.length);
    const isNamed = (key: string): boolean =>
      platform === "win32" ? key.toUpperCase() === name.toUpperCase() : key === name;
    const found = Object.entries(values).find(([key]) => isNamed(key))?.[1];
    if (found) variables.push(name);
    else if (!optional) unset.push(name);
    return kept + (found ?? "");
  });
  return { value: value.trim(), template, variables, unset };
}
