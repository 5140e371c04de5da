import type { Architecture, Libc } from "./names.js";

/** A compiler, bundler or runtime that a check needs. It lives outside the project, so it hides no missing dependency. */
export interface Tool {
  /** Exact versions, by package. */
  packages: Record<string, string>;
  /** Its dependencies are a tree that only npm can lay out. Otherwise each is unpacked beside it. */
  needsInstall?: boolean;
  /** The native program in each package that has one. */
  programs?: Record<string, string>;
}

export interface SandboxPlatform {
  architecture: Architecture;
  libc: Libc;
}

/** Safe as a folder's name. */
export function toolId({ packages }: Tool): string {
  return Object.entries(packages)
    .map(([name, version]) => `${name.replace("@", "").replace("/", "+")}@${version}`)
    .join("_");
}
