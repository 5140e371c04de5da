// The settings for one package once every source is merged and every default is filled in.
import type { Architecture, ManagerName, ModuleType, PackPlace, RunnerName } from "./names.js";

/** A semver range (`22`, `20.10`, `22.12.0`, `>=20`), or `latest`, `lts`, `lts/<codename>` or `all`. */
export type NodeSpec = string;

export interface Config {
  /** The absolute folder that globs and `additionalFiles` start from. */
  rootDir: string;
  /** The config files that were read, lowest layer first. */
  files: string[];
  matchIgnore: string[];
  /** Versions that the project pins in `.nvmrc`, mise and the like. They join the default matrix. */
  nodePins: NodePin[];
  /** Never empty: the user's own, then the built-in checks, then one for each app and each dependent. */
  entries: Entry[];
  /** It has `entries`, and says nothing of the built-in checks, which then do not run. */
  checksOff: boolean;
  /** Fingerprints, entry points, bins and kinds of finding that the user has silenced: `checks.ignore`. */
  ignore: string[];
  /** `auto`, `none`, a version, `name@version`, or the absolute path of a tarball or a folder. */
  compare: string;
  pack: PackConfig;
  /** The absolute folder of the lockfiles, when they are on. */
  locksFolder?: string;
  sandbox: SandboxConfig;
  engine: EngineConfig;
  /** For an install that does not fit in the default `limits.memory`. Absent where the user set that limit. */
  spareMemory?: number;
  cache: { images: CacheCaps; downloads: CacheCaps };
}

/** What holds for every sandbox of a run. */
export interface EngineConfig {
  /** `sandbox.runtime` */
  runtime?: string;
  kubernetes?: KubernetesConfig;
}

export interface KubernetesConfig {
  context?: string;
  namespace?: string;
  runtimeClass?: string;
  removeNetwork?: boolean;
  imageRepository?: string;
  architecture?: Architecture;
  /** In milliseconds. */
  startTimeout?: number;
}

export interface PackConfig {
  in: PackPlace;
  /** Shell text, run in the package's folder before it is packed. */
  build?: string;
  /** Shell text, run once in the root of its workspace before that. */
  workspaceBuild?: string;
  /** The folder that is published, relative to the package's. */
  from?: string;
}

/** An application, another package or a test suite that uses the package under test. */
export type Downstream =
  /** `name` is its folder from `rootDir`, with forward slashes. `run` is shell text. */
  | { kind: "app"; name: string; folder: string; run?: string }
  /** `name` is a package on the registry, perhaps with a range, or a git URL. */
  | { kind: "dependent"; name: string; run?: string }
  /** The package's own repository, whose tests run against the tarball. */
  | { kind: "own-tests"; name: string; run?: string; timeoutMs?: number };

export interface NodePin {
  spec: NodeSpec;
  file: string;
}

/** An entry, with all that it inherits from the top level already merged in. */
export interface Entry {
  /** Absent for the default matrix, which follows `engines.node`. */
  node?: NodeSpec[];
  packageManagers: ManagerChoice[];
  moduleTypes: ModuleType[];
  /** Absent unless the user chose: scripts are then on, and the built-in checks also try a project without them. */
  installScripts?: boolean;
  timeoutMs: number;
  installTimeoutMs: number;
  additionalDependencies: Record<string, string>;
  packageJson: Record<string, unknown>;
  additionalFiles: AdditionalFile[];
  /** The built-in suites to run. An entry has these or suites of the user's own, never both. */
  checks: string[];
  checkSettings: CheckSettings;
  fileTests?: FileTests;
  binTests?: BinTests;
  scriptTests: ScriptTest[];
  /** An entry with this has no other suite. */
  downstream?: Downstream;
}

/** The keys under `checks` that a check declares for itself. */
export interface CheckSettings {
  /** `--consumer` adds to these, so a plan file holds them. */
  consumers: string[];
  [key: string]: unknown;
}

export interface ManagerChoice {
  name: ManagerName;
  alias: string;
  /** A version, a range or `latest`. */
  version: string;
  via: "download" | "corepack";
  /** Shell text appended to the install command. */
  installCliArgs?: string;
  yarnrc: Record<string, unknown>;
}

export interface FileTests {
  testMatch: string[];
  runWith: RunnerName[];
  transforms?: { typescript?: TypeScriptTransform };
}

export interface TypeScriptTransform {
  version?: string;
  config?: { compilerOptions?: Record<string, unknown>; [key: string]: unknown };
  nodeTypes?: { version?: string };
  tsx?: { version?: string };
  tsNode?: { version?: string };
}

/** By bin name. `args` is shell text. */
export type BinTests = Record<string, { args: string; env?: Record<string, string> }[]>;

export interface ScriptTest {
  name: string;
  script: string;
}

export type AdditionalFile =
  /** `source` is an absolute file or folder; `toDir` is relative to the project. */
  | { kind: "copy"; source: string; toDir: string }
  /** The user's function, with the config that it expects as its first argument already bound. */
  | { kind: "generate"; generate(info: ProjectInfo): Promise<[contents: string | Uint8Array, relativePath: string]> };

/** What a function in `additionalFiles` learns about the project that it writes a file for. */
export interface ProjectInfo {
  testProjectDir: string;
  projectDir: string;
  packageManager: ManagerName;
  packageManagerAlias: string;
  moduleType: ModuleType;
  fileTests?: FileTests;
  binTests?: BinTests;
}

export interface SandboxConfig {
  /** A base image, in which `{node}` stands for the Node version. */
  image?: string;
  /** The registry to take the official images from. */
  imageMirror?: string;
  setup: string[];
  /** Put Python and pip in the image. */
  python: boolean;
  /** Every variable to set: `env`, the values of `passEnv`, and mise's. */
  env: Record<string, string>;
  /** Folders to add to `PATH`, relative to the project. */
  path: string[];
  /** Values to mask wherever output is shown or kept. */
  secrets: string[];
  /** Absolute host paths, shown read-only at the same place under the sandbox's home, or else at the same path. */
  passFiles: string[];
  /** `.npmrc` files named in `passFiles`. They feed the gateway and stay outside. */
  npmrcFiles: string[];
  ports: { host: number; guest: number }[];
  network: NetworkConfig;
  limits: Limits;
}

export interface NetworkConfig {
  allow: string[];
  deny: string[];
  installAllow: string[];
  /** Rules whose names may resolve to loopback or private addresses. */
  allowPrivate: string[];
  /** Lets a rule that covers a registry's host open a tunnel to it. */
  allowRegistryTunnel: boolean;
  onBlocked: "warn" | "fail";
}

/** Each is set by `sandbox.limits.<name>`. Sizes are in bytes. */
export interface Limits {
  memory: number;
  pids: number;
  disk: number;
  /** Absent for no cap. */
  cpus?: number;
  /** Kept of one command's output. */
  output: number;
  /** Copied out of one sandbox. */
  copyOut: number;
  /** Open at once in one sandbox. */
  connections: number;
  /** Distinct names looked up by one sandbox. */
  dnsNames: number;
}

export type LimitName = keyof Limits;

export interface CacheCaps {
  maxSizeMB: number;
  maxAgeDays: number;
}
