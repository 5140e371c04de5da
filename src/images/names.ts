import { sha256 } from "../base/sha256.js";
import { IMAGE_REPOSITORY } from "../sandbox/engines/engine.js";

/**
 * What an image is for. Each is built on the one before: a `root` file system, a `base` with Node in it, a layer of
 * `setup` commands if there are any, and the `sandbox` that projects start from.
 */
export type ImageKind = "root" | "base" | "setup" | "sandbox";

/** Says what the image is, and ends in a hash of all that it is made from. */
export function imageName(kind: ImageKind, summary: string, inputs: unknown[]): string {
  return `${IMAGE_REPOSITORY}:${kind}-${summary.replace(/[^\w.]+/g, "-").slice(0, 80)}-${hashOf(JSON.stringify(inputs))}`;
}

export function tagOf(name: string): string {
  return name.replace(`${IMAGE_REPOSITORY}:`, "");
}

/** The parts of an image's name. */
export function partsOf(name: string): { kind: string; summary: string } {
  const [kind = "", ...words] = tagOf(name).split("-");
  return { kind, summary: words.slice(0, -1).join("-") };
}

export function hashOf(contents: string | Buffer): string {
  return sha256(contents, 16);
}
