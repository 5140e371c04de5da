// Finds npm's settings where npm does. npm's own loader is slow to start, writes to process.env, and expands a
// project's variables before anyone can ask where they would go.
import path from "node:path";
import { parse } from "ini";
import type { Environment } from "../../base/environment.js";
import { readText } from "../../config/formats/read-text.js";
import { findWorkspaceRoot } from "../../config/workspace.js";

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

const VARIABLE = /(\\*)\$\{([^${}?]+)(\?)?\}/g;

/** Every setting of every layer. Of two with one key, the earlier wins. */
export async function readLayers(folder: string, environment: Environment, npmrcFiles: string[]): Promise<Setting[]> {
  const { variables, home, platform } = environment;
  const read = (file: string, fromProject = false): Setting[] =>
    Object.entries(parse(readText(file) ?? "")).map(([key, value]) => ({
      ...expand([value].flat().join("\n"), variables),
      key: expand(key, variables).value,
      source: file,
      fromProject,
    }));
  const pathIn = (settings: Setting[], key: string): string | undefined => {
    const setting = settings.find((candidate) => candidate.key === key);
    return setting && settingPath(setting, environment);
  };

  const folders = new Set([folder, (await findWorkspaceRoot(folder)) ?? folder]);
  const homeFile = path.join(home, ".npmrc");
  const projectFiles = [...folders].map((each) => path.join(each, ".npmrc"));
  const inProject = projectFiles.flatMap((file) => (file === homeFile ? [] : read(file, true)));
  // `yarn run` of Yarn 1 exports its built-in registry, although Yarn itself prefers the one in an .npmrc.
  const isYarnsDefault = ({ key, value }: Setting): boolean =>
    key === "registry" && /^yarn\/1\./.test(variables.npm_config_user_agent ?? "") && /\.yarnpkg\./.test(value);
  const exported = fromVariables(variables).filter((setting) => !isYarnsDefault(setting));
  const fromEnvironment = variables.npm_execpath ? withoutEchoes(exported, inProject) : exported;
  const ownVariables = fromEnvironment.filter(({ fromProject }) => !fromProject);
  const userFiles = [...npmrcFiles, pathIn(ownVariables, "userconfig") ?? homeFile, pnpmLoginFile(environment)];
  const user = userFiles.flatMap((file) => read(file));
  const project = inProject.map((setting) => ({ ...setting, fromProject: !userFiles.includes(setting.source) }));

  const own = [...ownVariables, ...user];
  const nodePrefix = path.resolve(process.execPath, platform === "win32" ? ".." : "../..");
  const prefix = pathIn(own, "prefix") ?? variables.PREFIX ?? nodePrefix;
  const global = read(pathIn(own, "globalconfig") ?? path.join(prefix, "etc", "npmrc"));
  return [...fromEnvironment, ...project, ...user, ...global];
}

export function settingPath({ value }: Setting, { home, cwd }: Environment): string {
  return /^~[/\\]/.test(value) ? path.join(home, value.slice(2)) : path.resolve(cwd, value);
}

/** The setting that is in force. An empty one, `null` or `false` switches off those below it. */
export function settingOf(settings: Setting[], key: string): Setting | undefined {
  const setting = settings.find((candidate) => candidate.key === key);
  return setting && !["", "null", "false"].includes(setting.value) ? setting : undefined;
}

/** Where `pnpm login` keeps tokens, from pnpm 11 on. */
function pnpmLoginFile({ variables: { XDG_CONFIG_HOME, LOCALAPPDATA }, platform, home }: Environment): string {
  if (XDG_CONFIG_HOME) return path.join(XDG_CONFIG_HOME, "pnpm", "auth.ini");
  if (platform === "win32" && LOCALAPPDATA) return path.join(LOCALAPPDATA, "pnpm", "config", "auth.ini");
  return path.join(home, platform === "darwin" ? "Library/Preferences" : ".config", "pnpm", "auth.ini");
}

function fromVariables(variables: Environment["variables"]): Setting[] {
  const settings = Object.entries(variables).flatMap(([name, value]) => {
    if (!/^npm_config_/i.test(name) || !value) return [];
    const rest = name.slice("npm_config_".length);
    const key = rest.startsWith("//") ? rest : rest.replace(/(?!^)_/g, "-").toLowerCase();
    return [{ ...expand(value, variables), key, source: "the environment", fromProject: false }];
  });
  // Where a name is there in both letter cases, npm takes the later.
  return settings.reverse();
}

/** `npm run` and `npx` export the project's settings as variables, which does not make them the user's. */
function withoutEchoes(exported: Setting[], project: Setting[]): Setting[] {
  return exported.flatMap((setting) => {
    const original = project.find(({ key }) => key === setting.key);
    if (!original) return setting;
    return [original.value, `${original.value}/`].includes(setting.value) ? [] : { ...setting, fromProject: true };
  });
}

function expand(text: string, values: Environment["variables"]): Omit<Setting, "key" | "source" | "fromProject"> {
  const template = text.trim();
  const variables: string[] = [];
  const unset: string[] = [];
  const value = template.replace(VARIABLE, (whole: string, slashes: string, name: string, optional?: string) => {
    const kept = slashes.slice(0, slashes.length >> 1);
    if (slashes.length % 2 === 1) return kept + whole.slice(slashes.length);
    const found = Object.hasOwn(values, name) ? values[name] : undefined;
    if (found) variables.push(name);
    else if (!optional) unset.push(name);
    return kept + (found ?? "");
  });
  return { value: value.trim(), template, variables, unset };
}
