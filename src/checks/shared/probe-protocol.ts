// A probe appends one line of JSON for each result to a file, which the package's own output cannot drown.
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";

/** Holds the probe's request as JSON. Arguments would be seen by a package that reads process.argv as it loads. */
export const JOB_VARIABLE = "PKGTEST_JOB";

/** Inside the project, so that a probe finds packages as the project's own code would. */
export const PROBE_FOLDER = `${SANDBOX_PATHS.project}/.pkgtest`;
