import path from "node:path";
import type { ConfigFile } from "../discover.js";
import { ancestors, existing } from "../paths.js";

/** The user's file, then the nearest one of the project. In each place the TOML file wins. */
export function findSiloFiles(folder: string, home: string): ConfigFile[] {
  const [user] = existing(path.join(home, ".silo"), ["silo.toml", "siloconf"]);
  const [project] = ancestors(folder).flatMap((each) => existing(each, ["silo.toml", ".siloconf"]));
  return [
    ...(user ? [{ file: user, scope: "user" as const }] : []),
    ...(project ? [{ file: project, scope: "project" as const }] : []),
  ];
}
