// What npm's own config library knows: npm's defaults, and where the user's settings are.
import fs from "node:fs";
import path from "node:path";
import Config from "@npmcli/config";
import definitions from "@npmcli/config/lib/definitions/definitions.js";
import type { Environment } from "../../base/environment.js";

export interface Layer {
  source: string;
  /** As written, with variables not yet expanded. */
  raw: Record<string, unknown>;
}

/** The keys that say where the other files are. */
export const LOCATION_KEYS = ["userconfig", "globalconfig", "prefix"];

export const DEFAULT_REGISTRY = new URL(String(defaultOf("registry")));

export function defaultOf(key: string): unknown {
  return definitions[key]?.default;
}

/** npm's layers other than the project's, which could otherwise choose the files that count as the user's. */
export async function loadOwnLayers({ variables, home, cwd }: Environment): Promise<{ env: Layer; files: Layer[] }> {
  const config = new Config({
    definitions: Object.fromEntries(LOCATION_KEYS.map((key) => [key, definitions[key]])),
    shorthands: {},
    npmPath: findNpm(variables),
    argv: ["node", "npm", "--location=global"],
    // The library writes to this object.
    env: { ...variables, HOME: home },
    cwd,
  });
  // It refuses to load one file as two layers, such as /dev/null as both the user's and the global one.
  await config.load().catch((error: Error) => error.message.startsWith("double-loading") || Promise.reject(error));
  const layer = (name: string): Layer => {
    const { source = "", raw = {} } = config.data.get(name) ?? {};
    return { source, raw };
  };
  return { env: layer("env"), files: ["user", "global", "builtin"].map(layer).filter(({ source }) => source) };
}

/** The folder of the user's npm, whose built-in npmrc is where Homebrew and the Windows installer set `prefix`. */
function findNpm(variables: Environment["variables"]): string {
  const besideNode = path.dirname(process.execPath);
  // `npm run` puts a project's own programs first, and those are not the user's.
  const folders = (variables.PATH ?? variables.Path ?? "")
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder) && !folder.includes("node_modules"));
  for (const folder of [...folders, besideNode]) {
    const link = path.join(folder, "npm");
    const linked = fs.existsSync(link) ? [path.resolve(fs.realpathSync(link), "../..")] : [];
    const npm = [...linked, path.join(folder, "node_modules/npm")].find((each) =>
      fs.existsSync(path.join(each, "bin/npm-cli.js")),
    );
    if (npm) return npm;
  }
  return path.resolve(besideNode, "../lib/node_modules/npm");
}
