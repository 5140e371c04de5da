// What diagnosis needs beyond a test's output and a package's manifest.

/** What a built-in suite knows about one of its tests. */
export interface TestDetail {
  /** The subpath of an entry point, or the name of a bin. */
  subject: string;
}

/** What the host has looked up in the tarball and the package's folder. */
export interface PackageEvidence {
  /** Files that failures mention, which are on disk but not in the tarball. */
  leftOut: string[];
}
