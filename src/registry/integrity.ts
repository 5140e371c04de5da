import type { PublishedVersion } from "./registry.js";

export interface Integrity {
  algorithm: string;
  /** In hex. Any one of them will do. */
  digests: string[];
}

/** The strongest hash that the registry gave. A few registries give none. */
export function integrityOf({ integrity, shasum }: PublishedVersion["dist"]): Integrity | undefined {
  const hashes = typeof integrity === "string" ? [...integrity.matchAll(/(sha\d+)-([\w+/=-]+)/g)] : [];
  for (const algorithm of ["sha512", "sha384", "sha256", "sha1"]) {
    const found = hashes.filter((hash) => hash[1] === algorithm);
    const digests = found.map(([, , digest = ""]) => Buffer.from(digest, "base64").toString("hex"));
    if (digests.length > 0) return { algorithm, digests };
  }
  return typeof shasum === "string" && shasum ? { algorithm: "sha1", digests: [shasum.toLowerCase()] } : undefined;
}
