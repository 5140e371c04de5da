import type { Filters } from "../model/filters.js";
import type { SuiteName } from "../model/names.js";
import type { Manifest, PackedPackage } from "../model/package.js";
import type { Project } from "../model/project.js";
import type { TestResult } from "../model/report.js";
import type { Sandbox, SandboxFile } from "../sandbox/sandbox.js";

/** A kind of test. `plan` runs on the host before the install, and gives nothing where the project has no such tests. */
export interface Suite {
  name: SuiteName;
  /** The ranges that `plan` will resolve, by package, so that a plan file can fix them for all its shards. */
  tools?(project: Project, manifest: Manifest, testFiles: string[]): Record<string, string>;
  plan(context: SuiteContext): Promise<PlannedSuite | undefined>;
}

export interface SuiteContext {
  project: Project;
  packed: PackedPackage;
  /** `checks.ignore`. */
  ignore: string[];
  /** The entry's test files, relative to `baseFolder` with forward slashes. */
  testFiles: { baseFolder: string; paths: string[] };
  filters: Filters;
  /** What the projects of one entry tell each other during a run. */
  shared: Set<string>;
  /** The newest published version that a range admits and that runs on the project's Node. */
  resolveVersion(name: string, range: string): Promise<string>;
}

export interface PlannedSuite {
  /** Installed beside the package. */
  dependencies?: Record<string, string>;
  /** Added to the project's package.json. */
  scripts?: Record<string, string>;
  /** Written before the install. Paths are absolute. */
  files?: SandboxFile[];
  /** Yields each test as it ends. With `--fail-fast` it is not resumed after a failure. */
  run(bench: Workbench): AsyncIterable<TestResult>;
}

/** An installed project, as suites use it. */
export interface Workbench {
  sandbox: Sandbox;
  /** Runs a command in the project, as a consumer would, and logs it. */
  run(step: Step): Promise<StepResult>;
  /** The command that starts a bin of one of the project's dependencies through the manager. */
  binCommand(bin: string): string[];
  /** The command that runs one of the project's scripts through the manager. */
  scriptCommand(script: string): string[];
  /** Installs more packages, for a suite whose tools must not be visible to the suites before it. */
  addDependencies(dependencies: Record<string, string>): Promise<StepResult>;
  /** Masks and sanitises text from the sandbox that did not come as a step's output. */
  clean(text: string): string;
  /** Milliseconds since the start of the run. */
  now(): number;
}

export interface Step {
  /** Names its log file. */
  label: string;
  argv: string[];
  env?: Record<string, string>;
  /** Set for a direct `node` command, which then resolves packages as the manager has laid them out (PnP's hooks). */
  withResolution?: boolean;
  /** Set for a step that is no test, so that `--timings` still shows it, under its label. */
  isTimed?: boolean;
  /** The flags that, beside the project's own, run just this again. */
  selectedBy?: string[];
  /** The entry's timeout by default. */
  timeoutMs?: number;
}

/** With a suite and a name, this is a test's result. It has passed if the command exited with 0. */
export type StepResult = Omit<TestResult, "suite" | "name">;
