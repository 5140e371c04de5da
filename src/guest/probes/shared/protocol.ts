// What the built-in suites and their probes tell each other. A probe appends one line of JSON per result to a file,
// which the package's own output cannot drown.

/** Holds a probe's Job as JSON. Arguments would be seen by a package that reads process.argv as it loads. */
export const JOB_VARIABLE = "PKGTEST_JOB";

export interface Job {
  /** A file of JSON: a LoadPlan or a TypesPlan. */
  plan: string;
  results: string;
}

export interface LoadPlan {
  packageName: string;
  /** Relative to the package's root. A `*` must match at least one file. */
  files: string[];
  /** Each is to be resolved from a file of the package, and not loaded. */
  modules: ({ file: string; specifier: string } | null)[];
  loads: { specifier: string; way: "import" | "require" }[];
}

export interface LoadJob extends Job {
  checkFiles: boolean;
  /** The loads to do: from this index, and before that one. */
  from: number;
  to: number;
  /** No load is begun this long after the first has ended. */
  sliceMs: number;
  /** The side effects that need no fresh process. */
  tolerated: string[] | "all";
}

export type LoadRecord =
  /** `unresolved` are places in the plan's `modules`. */
  | { missing: string[]; unresolved: number[] }
  | { started: number }
  | { ended: number; ms: number; error?: string }
  /** The probe stopped early, since the last load left these behind. */
  | { effects: string[] };

export type TypesMode = "nodenext-esm" | "nodenext-commonjs" | "bundler";

export interface TypesPlan {
  packageName: string;
  /** The name that TypeScript is installed under. */
  compiler: string;
  programs: { mode: TypesMode; specifiers: string[] }[];
  /** Those for which `require` gets CommonJS. */
  commonJs: string[];
}

/** TypeScript's error for CommonJS that imports an ES module. */
export const REQUIRES_ESM = 1479;

/** Ends an error that goes away under an older `target`. */
export const ONLY_WITH_ESNEXT = 'It compiles with "target": "es2022".';

export interface TypesRecord {
  mode: TypesMode;
  ms: number;
  /** tsc's errors, each under the first specifier that leads to it. */
  errors: { specifier: string; text: string }[];
}
