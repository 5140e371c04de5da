import type { Report } from "./public-types.js";
import type { RunOptions } from "./run/options.js";
/**
 * Tests the package as the `pkgtest` command does, and prints the same.
 * Resolves to whether it passed, and rejects with a PkgtestError where pkgtest could not do its job.
 */
export declare function run(options?: RunOptions): Promise<boolean>;
/** As `run`, but resolves to the whole report, in which pkgtest's own trouble is `error`. */
export declare function runForReport(options?: RunOptions): Promise<Report>;
