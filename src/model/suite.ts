// What a built-in check, or a suite of the user's own, is given and gives back.
import type { Manifest, PackedPackage } from "./package.js";
import type { ProjectSpec } from "./project.js";
import type { Action, TestResult, Use } from "./report.js";
import type { SandboxPlatform, Tool } from "./tool.js";

/** A kind of test. `plan` runs on the host before the install, and gives nothing where the project has no such tests. */
export interface Suite {
  name: string;
  /** The ranges that `plan` will resolve, by package, so that a plan file can fix them for all its shards. */
  tools?(project: ProjectSpec, manifest: Manifest, testFiles: string[]): Record<string, string | string[]>;
  plan(context: SuiteContext): Promise<PlannedSuite | undefined>;
}

export interface ReadablePackage extends PackedPackage {
  /** Reads some of the tarball's files. Of a longer file, the first bytes. */
  read(wanted: (file: string, size: number) => boolean, maxBytesEach: number): Promise<Map<string, Buffer>>;
}

export interface SuiteContext {
  project: ProjectSpec;
  packed: ReadablePackage;
  /** The last release, in our own main project, where there is one. */
  last?: ReadablePackage;
  /** Set where the calls and examples of another trial are run again, and no others. */
  repeat?: Repeat;
  /** `checks.ignore`. */
  ignore: string[];
  /** The entry's test files, each by its path from their common folder, with forward slashes. */
  testFiles: ProjectFile[];
  /** The bins whose tests `--bin` has chosen. */
  binTestNames?: string[];
  /** The newest published version that a range admits and that runs on the project's Node. */
  resolveVersion(name: string, range: string): Promise<string>;
  /** The same for what is not installed in the project, and so is in no lockfile. Undefined where none is published. */
  findVersion(name: string, range: string): Promise<string | undefined>;
  /** Every published version that a range admits, the oldest first. */
  versionsIn(name: string, range: string): Promise<string[]>;
  platform: SandboxPlatform;
}

export interface Repeat {
  uses: Use[];
  /** Each gets a process of its own, as it would if it were pasted into a file. */
  isAlone?: boolean;
  /** Of the other trial's `types` suite: its tests, where both have the same declarations, or else whether they compiled. */
  types?: { tests?: TestResult[]; hasErrors?: boolean };
}

export interface ProjectFile {
  /** Absolute, where it is one to write. */
  path: string;
  contents: string | Uint8Array;
  mode?: number;
}

export interface ProjectLink {
  path: string;
  linkTo: string;
}

export interface PlannedSuite {
  /** Installed beside the package. */
  dependencies?: Record<string, string>;
  /** Added to the project's package.json. */
  scripts?: Record<string, string>;
  /** Written before the install. */
  files?: ProjectFile[];
  /** It downloads packages as it runs, so `pkgtest sync` must run it. */
  downloads?: boolean;
  /**
   * It runs the package's code in ways that nobody has vouched for. So it gets no network and nothing of the user's, it
   * cannot write to the project, and nothing that it does is audited. Such suites come last.
   */
  isIsolated?: boolean;
  /** What a limit of its own keeps it from checking, each in a sentence. */
  cutShort?: string[];
  /** Fetched and mounted before the sandbox starts. */
  tools?: Tool[];
  /** Yields each test as it ends. With `--fail-fast` it is not resumed after a failure. `earlier` are the project's so far. */
  run(sandbox: ProjectSandbox, earlier: readonly TestResult[]): AsyncIterable<Omit<TestResult, "suite">>;
}

/** An installed project. If its sandbox dies, the next call finds a new one with the same install. */
export interface ProjectSandbox {
  /** Runs a command in the project, as a consumer would, and logs it. */
  run(step: Step): Promise<StepResult>;
  /** Undefined when it is not a regular file. Of a longer file, the first `maxBytes`. */
  readFile(path: string, maxBytes: number): Promise<Buffer | undefined>;
  writeFiles(files: (ProjectFile | ProjectLink)[]): Promise<void>;
  /** Installs more packages or other versions, for a suite whose tools must not be visible to the suites before it. */
  addDependencies(dependencies: Record<string, string>): Promise<StepResult>;
  /** The `node_modules` folder that holds a tool. One that the suite did not plan is copied in now. */
  toolFolder(tool: Tool): Promise<string>;
  /** The command that starts a bin of one of the project's dependencies through the manager. */
  binCommand(bin: string): string[];
  /** The command that runs one of the project's scripts through the manager. */
  scriptCommand(script: string): string[];
  /** Masks and sanitises text from the sandbox that did not come as a step's output. */
  clean(text: string): string;
  /** Milliseconds since the start of the run. */
  now(): number;
}

export interface Step {
  /** Names its log file. */
  label: string;
  argv: string[];
  /** The project's folder by default. */
  cwd?: string;
  env?: Record<string, string>;
  /**
   * Set for a direct `node` command, which then resolves packages as the manager has laid them out (PnP's hooks).
   * With "require" it goes without the hook for ES modules.
   */
  withResolution?: boolean | "require";
  /** Set for a step that is no test and makes what later ones need. It is repeated in a new sandbox, and timed. */
  isPreparation?: boolean;
  /** Set for a step that holds many tests. If it ends its sandbox, the caller finds out which of them did. */
  isBatch?: boolean;
  /** What it does meanwhile is in the result's `behaviour`, as that of this phase. */
  watch?: Action["phase"];
  /** Makes the result's observation from the output as it was before masking. */
  observe?(output: string): unknown;
  /** The flags that, beside the project's own, run just this again. */
  selectedBy?: string[];
  /** The entry's timeout by default. */
  timeoutMs?: number;
}

/** With a suite and a name, this is a test's result. It has passed if the command exited with 0. */
export type StepResult = Omit<TestResult, "suite" | "name">;

/** The result of a test for which no command was run. */
export function withoutCommand(
  sandbox: Pick<ProjectSandbox, "now" | "clean">,
  status: StepResult["status"],
  output = "",
): StepResult {
  return { status, startMs: sandbox.now(), durationMs: 0, output: sandbox.clean(output) };
}

export function silenced(sandbox: ProjectSandbox, line: string): StepResult {
  return { ...withoutCommand(sandbox, "skipped"), note: "Silenced by checks.ignore.", silencedBy: line };
}
