import fs from "node:fs";
import path from "node:path";

/** The folder and all that are above it, nearest first. */
export function ancestors(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

/** The same, up to the root of the repository, and short of the home folder. */
export function projectAncestors(folder: string, home: string): string[] {
  const folders = ancestors(folder).filter((ancestor) => ancestor === folder || !isInside(home, ancestor));
  const root = folders.findIndex((ancestor) => fs.existsSync(path.join(ancestor, ".git")));
  return root < 0 ? folders : folders.slice(0, root + 1);
}

/** The paths of those names that exist in the folder. */
export function existing(folder: string, names: readonly string[]): string[] {
  return names.map((name) => path.join(folder, name)).filter((file) => fs.existsSync(file));
}

/** A folder is inside itself. */
export function isInside(file: string, folder: string): boolean {
  const relative = path.relative(folder, file);
  return relative !== ".." && !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative);
}

/** Resolves a path as a user wrote it, with `~` for the home folder. */
export function resolvePath(text: string, base: string, home: string): string {
  return /^~(?:[/\\]|$)/.test(text) ? path.join(home, text.slice(1)) : path.resolve(base, text);
}

/** Follows links, as far as the path exists. */
export function realPath(file: string): string {
  try {
    return fs.realpathSync(file);
  } catch {
    const parent = path.dirname(file);
    return parent === file ? file : path.join(realPath(parent), path.basename(file));
  }
}
