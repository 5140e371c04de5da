// A probe appends one line of JSON for each result to a file, which the package's own output cannot drown.

/** Holds the probe's request as JSON. Arguments would be seen by a package that reads process.argv as it loads. */
export const JOB_VARIABLE = "PKGTEST_JOB";
