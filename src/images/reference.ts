// Names of images in container registries.

import { PkgtestError } from "../base/errors.js";
import { splitReference } from "../sandbox/engines/image-reference.js";
import type { ImageRequest } from "./image.js";

/** The Debian-based tags of the official image, for which the npm source can stand in. */
const OFFICIAL_DEBIAN = /^(library\/)?node(:(?!.*alpine)[\w.-]+)?$/;
/** It becomes part of a path in the engine's API. */
const REFERENCE = /^\w[\w.:-]*(\/\w[\w.:-]*)*(@\w+:\w+)?$/;

/** The image that a request asks for, as the user would write it. */
export function referenceOf({ node, sandbox }: ImageRequest): string {
  // Plain "-slim" of Node 16 is Debian 10, whose mirrors are gone.
  const official = /^16\.20\.[1-9]/.test(node) ? "node:{node}-bookworm-slim" : "node:{node}-slim";
  const reference = (sandbox.image ?? official).replaceAll("{node}", node);
  if (!REFERENCE.test(reference)) {
    throw new PkgtestError(
      `sandbox.image is not the name of an image: ${JSON.stringify(reference)}`,
      "Give one such as node:{node}-alpine.",
    );
  }
  // Without a tag, an engine pulls every tag there is.
  return /[:@][^/]*$/.test(reference) ? reference : `${reference}:latest`;
}

export function isOfficialDebian(reference: string): boolean {
  const { registry, path } = splitReference(reference);
  return registry === undefined && OFFICIAL_DEBIAN.test(path);
}

/** Where to pull it from, in order. Some mirrors keep official images under `library/`, and some do not. */
export function locationsOf(reference: string, mirror: string | undefined): string[] {
  const { registry, path } = splitReference(reference);
  if (!mirror || registry !== undefined) return [reference];
  const prefix = mirror.replace(/^https?:\/\//, "").replace(/(\/library)?\/*$/, "");
  if (!REFERENCE.test(prefix)) {
    throw new PkgtestError(
      `sandbox.imageMirror is not a registry: ${JSON.stringify(mirror)}`,
      "Give a host, with a port and a path if it has them.",
    );
  }
  const name = path.replace(/^library\//, "");
  return name.includes("/") ? [`${prefix}/${name}`] : [`${prefix}/library/${name}`, `${prefix}/${name}`];
}

/** The official image that is not slim has g++, make, Python and git. */
export function withFullImage(request: ImageRequest): ImageRequest {
  if (!request.toolchain || request.sandbox.image) return request;
  const image = referenceOf(request)
    .replace(request.node, "{node}")
    .replace(/-slim$/, "");
  return { ...request, toolchain: false, sandbox: { ...request.sandbox, image } };
}
