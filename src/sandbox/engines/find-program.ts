import fs from "node:fs";
import path from "node:path";
import type { Environment } from "../../base/environment.js";

/** A Linux program on the user's PATH. Relative folders are passed over: the current one is the package's. */
export function findProgram(name: string, { variables }: Environment): string | undefined {
  return (variables.PATH ?? "")
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => path.join(folder, name))
    .find((file) => fs.existsSync(file));
}
