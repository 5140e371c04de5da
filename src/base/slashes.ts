import path from "node:path";

/** A path of this system's, as globs, configs and the sandbox spell it. */
export function forwardSlashes(file: string): string {
  return file.replaceAll(path.sep, "/");
}

/** `path.relative` with forward slashes, and `.` for the folder itself. */
export function relativePath(from: string, to: string): string {
  return forwardSlashes(path.relative(from, to)) || ".";
}
