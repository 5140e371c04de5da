// Finds mise's files in mise's own order.
import fs from "node:fs";
import path from "node:path";
import type { Environment } from "../../base/environment.js";
import { isRecord } from "../../base/records.js";
import type { Document } from "../formats/document.js";
import { readText } from "../formats/read-text.js";
import { ancestors, existing, isInside } from "../paths.js";

export interface MiseFile {
  file: string;
  /** What its paths are relative to: mise's `config_root`. */
  root: string;
  /** The global config, and files in the home folder or above, belong to the user and to no project. */
  scope: "user" | "project";
}

/** Lowest precedence first. `.tool-versions` files are among them. */
export function findMiseFiles(folder: string, { home, variables, configFolder }: Environment): MiseFile[] {
  const names = (variables.MISE_ENV ?? "")
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
  const globalFolder = variables.MISE_CONFIG_DIR || path.join(configFolder, "..", "mise");
  const global = variables.MISE_GLOBAL_CONFIG_FILE
    ? existing(path.dirname(variables.MISE_GLOBAL_CONFIG_FILE), [path.basename(variables.MISE_GLOBAL_CONFIG_FILE)])
    : existing(globalFolder, globalNames(globalFolder, names));

  const ceilings = (variables.MISE_CEILING_PATHS ?? "")
    .split(path.delimiter)
    .filter(Boolean)
    .map((each) => path.resolve(each));
  const folders = ancestors(folder);
  const ceiling = folders.findIndex((each) => ceilings.includes(each));
  const local = (ceiling < 0 ? folders : folders.slice(0, ceiling)).reverse().flatMap((root) => {
    const scope = root !== folder && isInside(home, root) ? ("user" as const) : ("project" as const);
    const files = existing(root, localNames(root, names)).filter((file) => !global.includes(file));
    return files.map((file) => ({ file, root, scope }));
  });
  return [...global.map((file) => ({ file, root: home, scope: "user" as const })), ...local];
}

export async function readMiseToml(file: string): Promise<Document & { value: Record<string, unknown> }> {
  const document = (await import("../formats/toml.js")).parseToml(readText(file) ?? "", file);
  return { ...document, value: isRecord(document.value) ? document.value : {} };
}

function localNames(root: string, environments: string[]): string[] {
  const stems = [
    ".config/mise/config",
    ".config/mise/mise",
    ".config/mise",
    ".mise/config",
    "mise/config",
    "mise",
    ".mise",
  ];
  const environmentStems = [".config/mise/config", ".config/mise", "mise/config", "mise", ".mise/config", ".mise"];
  const plain = stems.map((stem) => `${stem}.toml`);
  return [
    ".tool-versions",
    ...dropIns(root, ".config/mise/conf.d"),
    ...plain.slice(0, 3),
    ...dropIns(root, ".mise/conf.d"),
    ...plain.slice(3),
    ...stems.map((stem) => `${stem}.local.toml`),
    ...environments
      .flatMap((name) => [name, `${name}.local`])
      .flatMap((infix) => environmentStems.map((stem) => `${stem}.${infix}.toml`)),
  ];
}

function globalNames(folder: string, environments: string[]): string[] {
  const infixes = environments.map((name) => `.${name}`);
  const all = ["", ...infixes, ".local", ...infixes.map((infix) => `${infix}.local`)];
  return [...dropIns(folder, "conf.d"), ...all.flatMap((infix) => [`config${infix}.toml`, `mise${infix}.toml`])];
}

function dropIns(root: string, subfolder: string): string[] {
  const folder = path.join(root, subfolder);
  if (!fs.existsSync(folder) || !fs.statSync(folder).isDirectory()) return [];
  const names = fs.readdirSync(folder).filter((name) => name.endsWith(".toml") && !name.startsWith("."));
  return names.sort().map((name) => `${subfolder}/${name}`);
}
