// The parts of an image's name.
const DEFAULT_REGISTRY = /^([\w-]+\.)?docker\.io$/;

/** `registry` is undefined for the engine's default one. */
export function splitReference(reference: string): { registry?: string; path: string } {
  const [, host, path = reference] = /^([^/]*[.:][^/]*|localhost)\/(.*)$/.exec(reference) ?? [];
  return { registry: host === undefined || DEFAULT_REGISTRY.test(host) ? undefined : host, path };
}

/** The host in a key of Docker's config, which may be a URL. Undefined for the engine's default registry. */
export function hostOfLogin(key: string): string | undefined {
  const [host = ""] = key.replace(/^https?:\/\//, "").split("/");
  return DEFAULT_REGISTRY.test(host) ? undefined : host;
}
