// The one way to start a sandbox with a package manager in it: for a trial, a build or a tool's install.
import path from "node:path";
import semver from "semver";
import { Masker } from "../../base/mask.js";
import type { GatewaySession } from "../../gateway/session.js";
import type { Image } from "../../images/image.js";
import { MANAGERS } from "../../managers/index.js";
import type { Settings } from "../../managers/manager.js";
import { NPM_ENV } from "../../managers/npm.js";
import type { Limits, SandboxConfig } from "../../model/config.js";
import type { ProjectSpec } from "../../model/project.js";
import type { Span } from "../../model/report.js";
import { MIRROR_URL, SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { Mount } from "../../sandbox/engines/engine.js";
import type { Sandbox, SandboxFile } from "../../sandbox/sandbox.js";
import type { Decoys } from "../audit/decoys.js";
import { serveSandbox } from "../serve.js";
import type { Services } from "../services.js";
import type { ProjectLogs } from "./logs.js";
import { sendMounts } from "./send-mounts.js";
import { StepRunner } from "./step-runner.js";
import { COREPACK_HOME, type RequireVersion, toolsFor } from "./tools.js";

export interface SandboxSpec {
  image: Image;
  project: ProjectSpec;
  /** The manager's. */
  settings: Settings;
  config: Pick<SandboxConfig, "network" | "limits" | "env" | "path" | "secrets">;
  requireVersion: RequireVersion;
  logs: ProjectLogs;
  /** The arguments with which pkgtest gets here again. */
  rerun?: string[];
  /** Gets the time of each step that prepares others. */
  timings?: Span[];
  mounts?: Mount[];
  files?: SandboxFile[];
  decoys?: Decoys;
}

export interface OpenSandbox {
  project: ProjectSpec;
  sandbox: Sandbox;
  session: GatewaySession;
  steps: StepRunner;
  masker: Masker;
  limits: Limits;
  /** Starts removing the container. The engine's `close` waits for that. */
  close(): void;
}

export async function openSandbox(spec: SandboxSpec, services: Services, signal: AbortSignal): Promise<OpenSandbox> {
  const { image, settings, config, decoys, logs, rerun = [], timings = [] } = spec;
  const { engine, gateway, registry, runId, emit, now } = services;
  const { network, limits } = config;
  const project = { ...spec.project, node: image.node };
  const platform = { os: "linux", architecture: engine.architecture, libc: image.libc } as const;
  const tools = await toolsFor(project, platform, services, spec.requireVersion);
  signal.throwIfAborted();

  const mounts = [...tools.mounts, ...(spec.mounts ?? [])];
  const container = await engine.start({ image: image.name, runId, mounts, limits });
  const access = { network, limits, decoys: decoys?.values ?? [] };
  const { sandbox, session, close } = await serveSandbox(container, gateway, access, signal);
  try {
    await sendMounts(sandbox, container.unmounted, services);
    const ofNetwork = await session.guestSettings();
    await sandbox.writeFiles([
      { path: SANDBOX_PATHS.home, isFolder: true },
      ...tools.shims,
      ...(decoys?.files ?? []).map(({ path, contents, mode }) => ({ path, contents, mode })),
      ...(spec.files ?? []),
      ...ofNetwork.files,
      ...(settings.files ?? []),
    ]);
    const env = { ...baseEnv(image, project), ...decoys?.env, ...settings.env, ...ofNetwork.env, ...config.env };
    const folders = [SANDBOX_PATHS.bin, ...config.path.map((each) => path.posix.resolve(SANDBOX_PATHS.project, each))];
    const masker = new Masker([...config.secrets, ...registry.secrets()]);
    const shared = { project, sandbox, session, masker, limits };
    const steps = new StepRunner({ ...shared, emit, now, logs, rerun, timings, env, path: folders });
    return { ...shared, steps, close };
  } catch (error) {
    close();
    throw error;
  }
}

/** The variables under which a manager installs a repository that has settings of its own. */
export function repositoryEnvOf({
  manager: choice,
  managerVersion: version,
  installScripts,
}: ProjectSpec): Record<string, string> {
  const { repositoryEnv, settings } = MANAGERS[choice.name];
  const project = { choice, version, installScripts, overrides: {} };
  // Build tools read CI, and then neither ask nor watch.
  return { CI: "true", HUSKY: "0", ...(repositoryEnv?.(project) ?? settings(project).env) };
}

function baseEnv({ nodePrefix }: Image, { manager, managerVersion }: ProjectSpec): Record<string, string> {
  const warnsOfOldName = manager.name === "npm" && semver.gte(managerVersion, "11.6.0");
  return {
    HOME: SANDBOX_PATHS.home,
    LANG: "C.UTF-8",
    ...NPM_ENV,
    // node-gyp builds against the image's own headers, and downloads none.
    npm_package_config_node_gyp_nodedir: nodePrefix,
    ...(warnsOfOldName ? {} : { npm_config_nodedir: nodePrefix }),
    COREPACK_HOME,
    COREPACK_NPM_REGISTRY: MIRROR_URL.replace(/\/$/, ""),
    COREPACK_ENABLE_DOWNLOAD_PROMPT: "0",
    COREPACK_ENABLE_AUTO_PIN: "0",
    COREPACK_DEFAULT_TO_LATEST: "0",
  };
}
