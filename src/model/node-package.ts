import type { Architecture } from "./names.js";

export const HOST_ARCHITECTURE: Architecture = process.arch === "arm64" ? "arm64" : "x64";

/** The npm package that holds the binary of each Node version, for the npm image source. */
export function nodePackageFor(architecture: Architecture): string {
  return `node-linux-${architecture}`;
}

/** Its versions serve as the list of Node's releases on every architecture. The package for arm64 lacks most of them. */
export const NODE_RELEASES_PACKAGE: string = nodePackageFor("x64");
