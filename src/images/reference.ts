// Names of images in container registries.
import { PkgtestError } from "../base/errors.js";
import type { ImageRequest } from "./image.js";

/** The Debian-based tags of the official image, for which the npm source can stand in. */
const OFFICIAL_DEBIAN = /^(library\/)?node(:(?!.*alpine)[\w.-]+)?$/;
/** It becomes part of a path in the engine's API. */
const REFERENCE = /^\w[\w.:-]*(\/\w[\w.:-]*)*(@\w+:\w+)?$/;
const DEFAULT_REGISTRY = /^([\w-]+\.)?docker\.io$/;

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
  const { registry, path } = split(reference);
  return registry === undefined && OFFICIAL_DEBIAN.test(path);
}

/** Where to pull it from, in order. Some mirrors keep official images under `library/`, and some do not. */
export function locationsOf(reference: string, mirror: string | undefined): string[] {
  const { registry, path } = split(reference);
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

/** The host in a reference. Undefined for the engine's default registry. */
export function registryOf(reference: string): string | undefined {
  return split(reference).registry;
}

/** The host in a key of Docker's config, which may be a URL. Undefined for the engine's default registry. */
export function hostOfLogin(key: string): string | undefined {
  const [host = ""] = key.replace(/^https?:\/\//, "").split("/");
  return DEFAULT_REGISTRY.test(host) ? undefined : host;
}

function split(reference: string): { registry?: string; path: string } {
  const [, host, path = reference] = /^([^/]*[.:][^/]*|localhost)\/(.*)$/.exec(reference) ?? [];
  return { registry: host === undefined || DEFAULT_REGISTRY.test(host) ? undefined : host, path };
}
