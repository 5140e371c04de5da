// The config as users write it. These declarations are published, so they import nothing but names.
import type { CheckSuite } from "../checks/names.js";
import type { ConsumerName, ModuleResolution } from "../model/consumers.js";

export enum ModuleTypes {
  Commonjs = "commonjs",
  ESM = "esm",
}

export enum PkgManager {
  Npm = "npm",
  Pnpm = "pnpm",
  YarnV1 = "yarn-v1",
  YarnBerry = "yarn-berry",
  Bun = "bun",
}

export enum RunWith {
  Node = "node",
  TsNode = "ts-node",
  Tsx = "tsx",
  Bun = "bun",
}

export enum TestType {
  File = "file",
  Bin = "bin",
  Script = "script",
  Exports = "exports",
  Types = "types",
}

export enum CollectLogFileStages {
  None = "none",
  Setup = "setup",
  Tests = "tests",
  FileTests = "file",
  BinTests = "bin",
  ScriptTests = "script",
  All = "all",
}

export enum CollectLogFilesOn {
  Error = "error",
  All = "all",
}

export enum OnWindowsProblemsAction {
  Skip = "skip",
  Error = "error",
}

/** Gives a config file its types, and changes nothing. */
export function defineConfig(config: UserConfig): UserConfig {
  return config;
}

type OneOrMany<Item> = Item | Item[];
/** Milliseconds, or text such as `30s` or `10m`. */
type Duration = number | string;
/** Text such as `512m` or `2g`. */
type Size = number | string;
type Variables = Record<string, string | number | boolean>;

/** What may be set at the top level for every entry, and in an entry for itself. */
export interface InheritedConfig {
  /** Such as `22`, `"22.12.0"`, `">=20"`, `"lts"`, `"lts/jod"`, `"latest"` or `"all"`. */
  node?: OneOrMany<string | number>;
  packageManagers?: OneOrMany<`${PkgManager}` | `${PkgManager}@${string}` | PkgManagerOptionsConfig>;
  moduleTypes?: OneOrMany<`${ModuleTypes}`>;
  installScripts?: boolean;
  /** For each test. */
  timeout?: Duration;
  installTimeout?: Duration;
  additionalDependencies?: Record<string, string>;
  additionalFiles?: string | (AdditionalFilesEntry | AddFilePerTestProjectCreate)[];
  /** Fields for each project's package.json, other than `name` and `type`. */
  packageJson?: Record<string, unknown>;
}

export interface UserConfig extends InheritedConfig {
  $schema?: string;
  /** The version of this format. */
  version?: 1;
  /** Where globs and `additionalFiles` start, relative to the package. */
  rootDir?: string;
  matchIgnore?: OneOrMany<string>;
  locks?: boolean | { folder: string };
  /** The release to compare with: `auto`, `none`, a version, `name@version`, a tarball or a folder. */
  compare?: string;
  /** The built-in suites. They run when there are no entries, or when this key is present. */
  checks?: boolean | UserChecks;
  /** How the tarball is made. `build` and `workspaceBuild` are shell text, and `from` is the folder that is published. */
  pack?: { in?: "auto" | "host" | "sandbox"; build?: string; workspaceBuild?: string; from?: string };
  /** Globs of folders, each with a package.json, that are tested with the tarball. */
  apps?: OneOrMany<string | { folder: string; run?: string }>;
  /** Names on the registry, or git URLs. */
  dependents?: OneOrMany<string | { package: string; run?: string }>;
  /** Runs the package's own tests against the tarball. `run` is shell text. */
  ownTests?: boolean | { enabled?: boolean; run?: string; timeout?: number | string };
  entries?: OneOrMany<UserEntry>;
  sandbox?: UserSandbox;
  /** The cluster of `--engine kubernetes`. */
  kubernetes?: {
    context?: string;
    namespace?: string;
    runtimeClass?: string;
    removeNetwork?: boolean;
    imageRepository?: string;
    architecture?: "x64" | "arm64";
    startTimeout?: Duration;
  };
  /** With `env: true`, mise's `[env]` enters the sandbox. */
  mise?: { env?: boolean };
  cache?: Partial<Record<"images" | "downloads", { maxSizeMB?: number; maxAgeDays?: number }>>;
}

export interface UserChecks {
  /** With `false`, the other keys apply and the built-in checks get no projects of their own. */
  enabled?: boolean;
  suites?: OneOrMany<CheckSuite>;
  ignore?: OneOrMany<string>;
  /** Beside those that package.json claims. */
  consumers?: OneOrMany<ConsumerName | `${ConsumerName}@${string}` | "all" | "none">;
  /** The versions that must compile the package's types, such as `"5.0"` or `"latest"`. */
  typescript?: OneOrMany<string | number>;
  /** The settings under which they must, beside `nodenext` and `bundler`. */
  moduleResolution?: OneOrMany<ModuleResolution>;
}

export interface UserEntry extends InheritedConfig {
  fileTests?: FileTestConfig;
  binTests?: BinTestConfig;
  scriptTests?: OneOrMany<ScriptTestConfig>;
}

export interface UserSandbox {
  /** The container runtime of Docker or Podman, such as `runsc` for gVisor. */
  runtime?: string;
  /** A base image, in which `{node}` stands for the Node version. */
  image?: string;
  imageMirror?: string;
  /** Commands that run once, as root, and are kept in the image. */
  setup?: OneOrMany<string>;
  python?: boolean;
  env?: Variables;
  passEnv?: OneOrMany<string>;
  passFiles?: OneOrMany<string>;
  ports?: OneOrMany<number | string | { host: number; guest: number }>;
  network?: {
    allow?: OneOrMany<string>;
    deny?: OneOrMany<string>;
    installAllow?: OneOrMany<string>;
    allowPrivate?: OneOrMany<string>;
    allowRegistryTunnel?: boolean;
    onBlocked?: "warn" | "fail";
  };
  limits?: {
    memory?: Size;
    pids?: number;
    disk?: Size;
    cpus?: number;
    output?: Size;
    copyOut?: Size;
    connections?: number;
    dnsNames?: number;
  };
}

export interface PkgManagerOptionsConfig<Name extends `${PkgManager}` = `${PkgManager}`> {
  packageManager: Name;
  /** Tells two set-ups of one manager apart. */
  alias?: string;
  /** A version, a range or `latest`. */
  version?: string;
  via?: "download" | "corepack";
  options?: PkgManagerOptions<Name>;
}

export type PkgManagerOptions<Name extends `${PkgManager}`> = Name extends "yarn-berry"
  ? YarnV4Options
  : PkgManagerBaseOptions;

export interface PkgManagerBaseOptions {
  installCliArgs?: string;
}

export interface YarnV4Options extends PkgManagerBaseOptions {
  /** Settings for `.yarnrc.yml`, such as `nodeLinker`. */
  yarnrc?: Record<string, unknown>;
}

export interface FileTestConfig {
  testMatch: OneOrMany<string>;
  runWith?: OneOrMany<`${RunWith}`>;
  transforms?: { typescript?: TypescriptOptions };
}

export interface InstalledTool {
  /** By default, the version that the package's own package.json names. */
  version?: string;
}

export interface TypescriptOptions extends InstalledTool {
  /** Merged into the generated tsconfig. */
  config?: { compilerOptions?: Record<string, unknown>; [key: string]: unknown };
  nodeTypes?: InstalledTool;
  tsx?: InstalledTool;
  tsNode?: InstalledTool;
}

/** By bin name. A bin that is not listed runs once, with `--help`. */
export type BinTestConfig = Record<string, OneOrMany<BinTestEntry>>;

export interface BinTestEntry {
  /** Shell text. */
  args?: string;
  env?: Variables;
}

export interface ScriptTestConfig {
  name: string;
  script: string;
}

export type AdditionalFilesEntry = AddFileMatch | AddFileCopyTo;
export type AddFileCopyTo = [AddFileMatch, ToDir];
/** A file or folder, relative to `rootDir`. */
export type AddFileMatch = string;
/** A folder, relative to the project. */
export type ToDir = string;

export type AddFilePerTestProjectCreate = (
  config: TestConfig,
  project: CreateTestProjectInfo,
) => GeneratedFile | Promise<GeneratedFile>;
type GeneratedFile = [contents: string | Uint8Array, relativePath: string];

export interface CreateTestProjectInfo {
  /** The project's folder, in the sandbox. */
  testProjectDir: string;
  /** The package's folder, on the host. */
  projectDir: string;
  packageManager: PkgManager;
  packageManagerAlias: string;
  moduleType: ModuleTypes;
  fileTests?: FileTestConfig;
  binTests?: BinTestConfig;
}

// The remaining names of @hanseltime/pkgtest.
export type TestConfig = Omit<UserConfig, "entries"> & { entries: TestConfigEntry[] };
export type TestConfigEntry = UserEntry;
export type TsNodeRun = InstalledTool;
export type TsxRun = InstalledTool;
