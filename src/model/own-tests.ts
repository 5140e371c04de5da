/** What a failed test of the package's own suite has shown. */
export interface OwnTestsObservation {
  failsWith: /** It fails twice with the tarball, and passes with the sources. */
    | "tarball"
    /** The same, in a test that also uses sources which the tarball could not take the place of. */
    | "mixed"
    /** They passed, but some of them used such sources. */
    | "partly"
    | "sources-too"
    /** It passed when it was tried again. */
    | "chance"
    /** None of the tarball's modules ran. */
    | "never-loaded"
    /** The tests could not be had or installed. The test's note says why. */
    | "not-run";
  /** Absent where the runner named none. */
  test?: string;
  /** Set where it is a test of the last release. */
  ofRelease?: string;
  mixed?: string[];
}
