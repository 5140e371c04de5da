// One release, installed and tested in one way. Both releases of a comparison, apps and dependents are all trials.

import type { Lockfile, LockInput } from "../../locks/lock.js";
import type { SandboxConfig } from "../../model/config.js";
import type { Emit } from "../../model/events.js";
import type { PackedPackage } from "../../model/package.js";
import type { Attempt, ProjectSpec } from "../../model/project.js";
import type { ProjectResult } from "../../model/report.js";
import type { ProjectFile, Repeat } from "../../model/suite.js";
import type { SandboxFile } from "../../sandbox/sandbox.js";
import type { OwnTests } from "../../suites/own-tests/index.js";
import type { Replacement } from "../repository/overrides.js";
import type { PassedFiles } from "../sandbox/passed-files.js";

/** Plain data. All of it but the label can change what is observed, and nothing else but the registry and the image can. */
export interface Trial {
  label: Label;
  release: PackedPackage;
  environment: TrialEnvironment;
  source: FreshSource | RepositorySource | OwnTestsSource;
  suites: SuiteChoice;
}

/** How a trial is named in events, logs and messages. */
export interface Label extends Pick<ProjectResult, "id" | "order" | "package" | "downstream"> {
  /** The arguments with which pkgtest runs just this project again. */
  rerun: string[];
  /** The path of the user's lockfile. */
  lockfile?: string;
  /** It starts from the lockfile of another Node, and keeps none of its own. */
  hasBorrowedLock?: boolean;
}

export interface TrialEnvironment {
  project: ProjectSpec;
  sandbox: SandboxConfig;
  passed: PassedFiles;
  /** How the first install is tried. */
  attempt: Attempt;
  /** For an install that does not fit in `sandbox.limits.memory`. */
  spareMemory?: number;
}

interface AnySource {
  /** The package that must be in the installed tree from its tarball alone. */
  overridden?: string;
  /** The files of a sandbox that was kept, which take the place of an install. */
  archive?: string;
}

/** A new project that depends on the release. */
export interface FreshSource extends AnySource {
  kind: "fresh";
  files: SandboxFile[];
  lock?: LockInput;
  /** The ranges of tools that the lockfile must hold, although filters may have left out the tests that need them. */
  lockedTools?: Record<string, string>;
}

/** An app's or a dependent's own files, with the release in the place of the package. */
export interface RepositorySource extends AnySource {
  kind: "repository";
  root: string;
  replacement: Omit<Replacement, "project" | "specs">;
  /** Its tests, which stop at the first that fails. */
  suite: "app" | "dependent";
  commands: { id: string; name: string; argv: string[]; cwd: string }[];
}

/** The package's own repository, installed as it is. Its suite puts the release in the place of the sources. */
export interface OwnTestsSource extends AnySource, OwnTests {
  kind: "own-tests";
  /** What its package.json gains. */
  dependencies: Record<string, string>;
}

export interface SuiteChoice {
  /** `downloading` are those that fetch packages as they run, which `pkgtest sync` must have done. */
  which: "all" | "downloading" | "none";
  /** A variant then ends as soon as it is plain that it can show nothing. */
  isOptional: boolean;
  /** The lines of `checks.ignore` that keep a test from running. */
  ignore: string[];
  binTestNames?: string[];
  /** The user's own, each by its path from their common folder. */
  testFiles: ProjectFile[];
  /** Its declarations and its README say which calls consumers make, and its files what has changed. */
  lastRelease?: PackedPackage;
  repeat?: Repeat;
}

export interface Observations {
  result: ProjectResult;
  /** How the install was tried last. */
  attempt?: Attempt;
  /** The tree that was installed, where the trial has a lock. */
  lockfile?: Lockfile;
  /** Why the tree has some other copy of the overridden package, or none. */
  notTaken?: string;
  /** Set where the cache may keep these. */
  receipt?: Receipt;
}

/** What a trial learnt from the registry. Its observations hold for as long as the answers do. */
export interface Receipt {
  key: string;
  /** The checksum of each package's metadata. Null for one that is not published. */
  metadata: [name: string, checksum: string | null][];
  versions: [question: VersionQuestion, answer: string][];
}

export interface VersionQuestion {
  wanted: "newest" | "all";
  name: string;
  range: string;
  node: string;
  fresh: boolean;
}

/** How the caller follows a trial, and stops it. */
export interface Watch {
  signal: AbortSignal;
  emit: Emit;
  /** Asked after each test. It gives the reason to run no more, if there is one. */
  stopsAfter?(result: ProjectResult): Promise<string | undefined>;
  /** Called while the sandbox still lives. `archive` writes its files to a tar. */
  beforeRemoval?(result: ProjectResult, attempt: Attempt, archive: (file: string) => Promise<void>): Promise<void>;
}
