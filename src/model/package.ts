/** The fields of a package.json that pkgtest reads. It is the author's text, so any of them may have another shape. */
export interface Manifest {
  name: string;
  version: string;
  private?: boolean;
  type?: string;
  main?: string;
  types?: string;
  typings?: string;
  exports?: unknown;
  bin?: string | Record<string, string>;
  files?: string[];
  engines?: Record<string, string>;
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  peerDependenciesMeta?: Record<string, { optional?: boolean }>;
  packageManager?: string;
  [field: string]: unknown;
}

export interface PackCaveats {
  /** The `build` script made it, and a publish would not run that. */
  usedBuildScript?: boolean;
  /** Files that git ignores, that no build made, and that a publish packs all the same. */
  ignoredFiles?: string[];
}

/** A tarball on the host, and what is in it. */
export interface Tarball {
  path: string;
  /** `sha512-…` */
  integrity: string;
  manifest: Manifest;
  /** Relative to the package's root, with forward slashes. */
  files: string[];
  /** In bytes, by file. */
  sizes: Map<string, number>;
  /** It is a version on the registry. */
  isPublished?: boolean;
  /** Where a publish from the same folder would send something else, or more than was meant. */
  caveats?: PackCaveats;
}

/** The package under test. */
export interface PackedPackage extends Tarball {
  /** Where it was packed from. Absent when the user gave a tarball or a published version. */
  folder?: string;
  /** That folder has an `index.js`, whether or not it was packed. */
  hasIndexOnDisk?: boolean;
  /** By name, the versions that a lockfile has for what it needs, the highest first. */
  pins?: Record<string, string[]>;
  /** Workspace packages that it needs, directly or not. Each is freshly packed, or the release that consumers will get. */
  siblings: Tarball[];
}
