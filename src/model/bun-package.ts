import lt from "semver/functions/lt.js";
import type { SandboxPlatform } from "./tool.js";

/** The package in which Bun's makers publish its program for a platform. */
export function bunPackageFor(version: string, { os, architecture, libc }: SandboxPlatform & { os: string }): string {
  const target = [os === "win32" ? "windows" : os, architecture === "arm64" ? "aarch64" : architecture];
  if (libc === "musl") target.push("musl");
  // Before 1.4 the plain build needs AVX2, which older and emulated processors lack.
  if (architecture === "x64" && lt(version, "1.4.0")) target.push("baseline");
  return `@oven/bun-${target.join("-")}`;
}
