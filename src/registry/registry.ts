import type { Manifest } from "../model/package.js";

export interface PublishedVersion extends Manifest {
  dist: { tarball: string; integrity?: string; shasum?: string };
  deprecated?: string;
}

export interface Packument {
  name: string;
  "dist-tags": Record<string, string>;
  versions: Record<string, PublishedVersion>;
}

/** The user's registries, behind the host's cache. A registry's trouble is thrown as a PkgtestError. */
export interface Registry {
  /** Abbreviated metadata, the same for the whole run. Undefined when the registry has no such package. */
  packument(name: string): Promise<Packument | undefined>;
  /** The path of a cached file whose integrity has been checked. Read it; never change it. */
  tarball(version: Pick<PublishedVersion, "name" | "version" | "dist">): Promise<string>;
}
