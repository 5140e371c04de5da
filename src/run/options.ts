import type { TestType } from "../checks/names.js";
import type { Filters } from "../model/filters.js";
import type { EngineName, ImageSource, ManagerName, ModuleType, PackPlace, ReleaseType } from "../model/names.js";

export type LogStage = "none" | "setup" | "tests" | "file" | "bin" | "script" | "all";

/** Asked when a project has ended. True keeps it for `pkgtest shell`. */
export type IPreserveResourcesFn = (project: {
  id: string;
  passed: boolean;
  entry: object;
  pkgManager: ManagerName;
  pkgManagerAlias: string;
  pkgManagerVersion: string;
  modType: ModuleType;
}) => Promise<boolean>;

/** Each is a flag of the CLI. All are optional. */
export interface RunOptions {
  /** The folder to run in. By default, the process's. */
  cwd?: string;
  /** A folder, a tarball, `name@version` or a git URL, instead of the package in `cwd`. */
  package?: string;
  /** Names or folders of the workspace packages to test. By default, every public one. */
  workspaces?: string[];
  configPath?: string;
  /** Replaces the config's Node versions. */
  node?: (string | number)[];
  /** Bundlers, test runners and runtimes to try, beside those of the config and those that package.json claims. */
  consumers?: string[];
  /** Packages on the registry or git URLs that the release must not break, beside those of the config. */
  dependents?: string[];
  /** Runs the package's own tests against the tarball, and the last release's too. */
  ownTests?: boolean;
  /** Where the package is built and packed, instead of the config's `pack.in`. */
  packIn?: PackPlace;
  /** The folder that gets the tested tarballs, if the run passes. */
  packDestination?: string;
  /** With false, every project runs afresh. */
  reuse?: boolean;
  /** A JSON report, by whose times the projects are spread over shards. */
  durations?: string;
  filters?: Filters<TestType> & { onWindowsProblems?: "skip" | "error" };
  /** Milliseconds for each test, instead of the config's. */
  timeout?: number;
  /** Projects at a time. By default, as many as the engine's CPUs and memory allow. */
  parallel?: number;
  failFast?: boolean;
  /** The release to compare with, instead of the config's: `auto`, `none`, a version, a tarball or a folder. */
  compare?: string;
  /** The bump that is planned, where the version has not been raised yet. */
  release?: ReleaseType;
  /** With `new`, findings that the last release had too do not fail the run. */
  failOn?: "any" | "new";
  /** Warnings fail the run. */
  strict?: boolean;
  /** Skips the package's pack scripts, which would run on the host. */
  ignoreScripts?: boolean;
  installOnly?: boolean;
  updateLocks?: boolean;
  /** By default, whether the variable `CI` is set. */
  isCI?: boolean;
  /** Lets the project's config widen the sandbox, for this run. */
  trust?: boolean;
  engine?: EngineName | "auto";
  imageSource?: ImageSource | "auto";
  /** Uses only what `pkgtest sync` or earlier runs fetched. */
  offline?: boolean;
  /** `i/n` */
  shard?: string;
  /** A file from `pkgtest list --json`. */
  plan?: string;
  /** Each is `name` or `name=path`. */
  reporters?: string[];
  outputFiles?: string[];
  timings?: boolean;
  debug?: boolean;
  /** Keeps every project for `pkgtest shell`. */
  preserveResources?: boolean;
  iPreserveResources?: IPreserveResourcesFn;
  collectLogFilesOn?: "error" | "all";
  collectLogFilesStages?: LogStage[];
  /** Accepted for @hanseltime/pkgtest's sake. Every project has a cache of its own. */
  noYarnv1CacheClean?: boolean;
  /** Aborting it stops the run and removes its containers. */
  signal?: AbortSignal;
}
