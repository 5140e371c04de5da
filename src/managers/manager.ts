import type { ManagerChoice } from "../model/config.js";
import type { Architecture, Layout, Libc } from "../model/names.js";
import type { SandboxFile } from "../sandbox/sandbox.js";

/** All that pkgtest knows about one package manager. */
export interface Manager {
  /** What users type. */
  command: string;
  /** The npm package whose versions are the manager's. */
  packageName: string;
  /** The versions that `latest` chooses from. */
  supported: string;
  viaCorepack: boolean;
  /** The versions that the newest corepack for a Node can start, where those are not all. */
  corepackStarts?(node: string): string;
  download(version: string, platform: Platform): Download;
  layout(choice: ManagerChoice): Layout;
  settings(project: ManagedProject): Settings;
  /** The variables under which it installs a repository that has settings of its own. By default, those of `settings`. */
  repositoryEnv?(project: ManagedProject): Record<string, string>;
  install: Record<"open" | "frozen" | "lockfileOnly", string[]>;
  /** For a manager that runs install scripts only when told to afterwards. */
  runInstallScripts?: { argv: string[]; nothingToRun: RegExp };
  scriptCommand(script: string): string[];
  /** Shell text that runs a script in each package of a workspace that has it. */
  inEachWorkspace(script: string): string;
  /** Absent where the manager does no more than start the link in `node_modules/.bin`. */
  binCommand?(bin: string): string[];
  /** For a manager that builds only with a node-gyp in the project: fields for package.json that make all use this one. */
  withNodeGyp?(version: string): Record<string, unknown>;
  /** Matches what it writes for itself outside the project and its data folder. */
  ownFiles?: RegExp;
}

/** A manager that pkgtest also packs with. */
export interface PackingManager extends Manager {
  /** The command that packs the current folder into `destination`, on the host. */
  pack(destination: string, ignoreScripts: boolean): { args: string[]; env?: Record<string, string> };
}

/** The gateway answers once it has a whole tarball with the right hash, and it bounds a stalled registry itself. */
export const FETCH_TIMEOUT_MS = 600_000;

export interface Platform {
  os: NodeJS.Platform;
  architecture: Architecture;
  libc: Libc;
}

/** An npm package to unpack. */
export interface Download {
  name: string;
  version: string;
  /** A file to take from a second package of the same version. */
  overlay?: { name: string; file: string };
  /** By command: its file in the package, then any arguments. `native` ones do not need Node. */
  commands: Record<string, [file: string, ...args: string[]]>;
  native?: boolean;
}

export interface ManagedProject {
  choice: ManagerChoice;
  version: string;
  installScripts: boolean;
  /** Packages to take from a tarball wherever they occur in the tree. */
  overrides: Record<string, string>;
}

export interface Settings {
  env: Record<string, string>;
  /** Fields for the project's package.json. */
  manifest?: Record<string, unknown>;
  files?: SandboxFile[];
}
