import type { Architecture } from "./names.js";

export const HOST_ARCHITECTURE: Architecture = process.arch === "arm64" ? "arm64" : "x64";

/** The npm package that lists Node's versions, and holds the binary of each. */
export function nodePackageFor(architecture: Architecture = HOST_ARCHITECTURE): string {
  return `node-linux-${architecture}`;
}
