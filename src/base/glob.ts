import type { GlobOptions } from "tinyglobby";

/** No file on Windows can have this name. */
const MATCHES_NOTHING = "<none>";

/**
 * tinyglobby, loaded when it is needed. It starts its search in the folder that all patterns share, and in joining that
 * to \\server\share it drops a slash and finds nothing. A pattern that shares no folder keeps it at `cwd`.
 */
export async function glob(patterns: string | string[], options: GlobOptions & { cwd: string }): Promise<string[]> {
  const isOnShare = /^[\\/]{2}/.test(options.cwd);
  return (await import("tinyglobby")).glob([patterns, isOnShare ? MATCHES_NOTHING : []].flat(), options);
}
