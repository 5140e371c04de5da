import type { Manifest } from "../model/package.js";

export interface PublishedVersion extends Manifest {
  dist: { tarball: string; integrity?: string; shasum?: string };
  deprecated?: string;
}

/** What choosing a version takes. */
export interface VersionList {
  latest?: string;
  tags: Record<string, string>;
  versions: Record<string, VersionSummary>;
}

export interface VersionSummary {
  /** Its `engines.node`. */
  node?: string;
  deprecated?: boolean;
  /** It is parsed when read, so read it of the chosen version only. */
  dist: PublishedVersion["dist"];
}

/** The user's registries, behind the host's cache. A registry's trouble is thrown as a PkgtestError. */
export interface Registry {
  /** Up to an hour old, unless `fresh`. Undefined when there is no such package. */
  versions(name: string, options?: { fresh?: boolean }): Promise<VersionList | undefined>;
  /**
   * Empty where a package comes from the registry that the user's own config names. Otherwise it identifies the one
   * that the project chose, and whatever is kept of such a package must be kept apart under it.
   */
  projectSource(name: string): string;
  /** The path of a cached file whose integrity has been checked. Read it; never change it. */
  tarball(version: Pick<PublishedVersion, "name" | "version" | "dist">): Promise<string>;
}
