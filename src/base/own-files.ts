import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** The path of a file that ships in pkgtest's own package, from the bundle and from the sources alike. */
export function ownFile(relativePath: string): string {
  let folder = path.dirname(fileURLToPath(import.meta.url));
  while (!fs.existsSync(path.join(folder, "package.json")) && folder !== path.dirname(folder)) {
    folder = path.dirname(folder);
  }
  return path.join(folder, relativePath);
}

export function ownVersion(): string {
  return JSON.parse(fs.readFileSync(ownFile("package.json"), "utf8")).version;
}
