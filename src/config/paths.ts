import fs from "node:fs";
import path from "node:path";
import type { Environment } from "../base/environment.js";

const MAX_LINKS = 8;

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

/** The package that a folder is in, or the folder itself when it is in none. */
export function packageFolderOf(folder: string): string {
  return ancestors(folder).find((ancestor) => fs.existsSync(path.join(ancestor, "package.json"))) ?? folder;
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

/** Follows links, also those whose target does not exist yet. */
export function realPath(file: string, depth = 0): string {
  try {
    return fs.realpathSync(file);
  } catch {
    if (path.dirname(file) === file) return file;
    const parent = realPath(path.dirname(file), depth);
    const last = path.join(parent, path.basename(file));
    try {
      return depth < MAX_LINKS ? realPath(path.resolve(parent, fs.readlinkSync(last)), depth + 1) : last;
    } catch {
      return last;
    }
  }
}

/** The shortest of the ways to write a path. */
export function displayPath(file: string, { cwd, home }: Environment): string {
  const fromHome = isInside(file, home) ? path.join("~", path.relative(home, file)) : file;
  const relative = path.relative(cwd, file) || ".";
  return relative.length < fromHome.length ? relative : fromHome;
}
