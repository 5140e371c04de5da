import path from "node:path";
import semver from "semver";
import { PkgtestError } from "../../base/errors.js";
import { Masker } from "../../base/mask.js";
import type { GatewaySession } from "../../gateway/session.js";
import type { Image } from "../../images/image.js";
import { MANAGERS } from "../../managers/index.js";
import type { Settings } from "../../managers/manager.js";
import { NPM_ENV } from "../../managers/npm.js";
import type { Limits } from "../../model/config.js";
import type { PackedPackage } from "../../model/package.js";
import type { Project } from "../../model/project.js";
import type { Span } from "../../model/report.js";
import { MIRROR_URL, SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { type Tool, toolId } from "../../model/tool.js";
import { tarballSpec } from "../../prepare/stage.js";
import { streamIn } from "../../sandbox/connect.js";
import type { Mount } from "../../sandbox/engines/engine.js";
import type { Sandbox } from "../../sandbox/sandbox.js";
import { type Decoys, makeDecoys } from "../audit/decoys.js";
import type { Run } from "../open-run.js";
import { serveSandbox } from "../serve.js";
import { folderOf, mountsOf } from "./check-tools.js";
import type { ProjectLogs } from "./logs.js";
import { StepRunner } from "./step-runner.js";
import { toolsFor } from "./tools.js";

export interface OpenSandbox {
  project: Project;
  image: Image;
  sandbox: Sandbox;
  /** The `node_modules` folder of each tool that it has, by the tool's id. */
  toolFolders: Map<string, string>;
  session: GatewaySession;
  steps: StepRunner;
  masker: Masker;
  limits: Limits;
  logs: ProjectLogs;
  packed: PackedPackage;
  decoys: Decoys;
  /** The manager's own fields for the project's package.json. */
  manifest: Record<string, unknown>;
  /** Starts removing the container. The engine's `close` waits for that. */
  close(): void;
}

/** Starts a sandbox with the manager, the tarballs and the user's variables in it, and no project yet. */
export async function openSandbox(
  project: Project,
  image: Image,
  parts: {
    logs: ProjectLogs;
    timings: Span[];
    limits: Limits;
    tools: Tool[];
    isRepository?: boolean;
  },
  run: Run,
  signal: AbortSignal,
): Promise<OpenSandbox> {
  const { engine, gateway, registry } = run.services;
  const subject = run.plan.subjectOf(project);
  const config = subject.config.sandbox;
  const checkTools = new Map(parts.tools.map((tool) => [toolId(tool), tool]));
  const [tools, packing, passed, ofChecks] = await Promise.all([
    toolsFor(project, { os: "linux", architecture: engine.architecture, libc: image.libc }, run),
    run.packingOf(subject),
    run.passedFilesOf(subject),
    Promise.all([...checkTools.values()].map((tool) => mountsOf(tool, { project, image }, run))),
  ]);
  signal.throwIfAborted();

  const mounts = [{ source: packing.folder, target: SANDBOX_PATHS.tarballs }, ...tools.mounts, ...passed.mounts];
  mounts.push(...ofChecks.flat());
  const decoys = makeDecoys(
    config,
    passed.links.map((link) => link.path),
  );
  const container = await engine.start({ image: image.name, runId: run.id, mounts, limits: parts.limits });
  const standInsFor =
    subject.config.locksFolder || project.manager.installCliArgs || parts.isRepository
      ? undefined
      : engine.architecture;
  const access = { network: config.network, limits: parts.limits, decoys: decoys.values, standInsFor };
  const { sandbox, session, close } = await serveSandbox(container, gateway, access, signal);
  try {
    const { unmounted } = container;
    const isTarballs = ({ source }: Mount): boolean => source === packing.folder;
    await Promise.all(unmounted.filter((mount) => !isTarballs(mount)).map((mount) => streamIn(sandbox, mount)));
    const [packed, network] = await Promise.all([packing.packed, session.guestSettings()]);
    await Promise.all(unmounted.filter(isTarballs).map((mount) => streamIn(sandbox, mount)));

    await checkMounted(sandbox, packed);

    const overrides = Object.fromEntries(
      packed.siblings.map((sibling) => [sibling.manifest.name, tarballSpec(sibling)]),
    );
    const { manager: choice, managerVersion: version, installScripts } = project;
    const settings: Settings = parts.isRepository
      ? { env: repositoryEnvOf(project) }
      : MANAGERS[choice.name].settings({ choice, version, installScripts, overrides });
    const planted = decoys.files.map(({ path, contents, mode }) => ({ path, contents, mode }));
    await sandbox.writeFiles([
      ...tools.shims,
      ...planted,
      ...passed.links,
      ...network.files,
      ...(settings.files ?? []),
    ]);

    const env = { ...baseEnv(image, project), ...decoys.env, ...settings.env, ...network.env, ...config.env };
    const folders = [
      SANDBOX_PATHS.bin,
      ...config.path.map((folder) => path.posix.resolve(SANDBOX_PATHS.project, folder)),
    ];
    const masker = new Masker([...config.secrets, ...passed.secrets, ...registry.secrets()]);
    const steps = new StepRunner({
      project,
      run,
      sandbox,
      session,
      masker,
      ...parts,
      env,
      path: folders,
    });
    const { limits, logs } = parts;
    return {
      project,
      image,
      sandbox,
      toolFolders: new Map([...checkTools].map(([id, tool]) => [id, folderOf(tool)])),
      session,
      steps,
      masker,
      limits,
      logs,
      packed,
      decoys,
      manifest: settings.manifest ?? {},
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}

/** An engine in a virtual machine may mount an empty folder of the same name, and the install would be blamed. */
async function checkMounted(sandbox: Sandbox, packed: PackedPackage): Promise<void> {
  if (await sandbox.readFile(`${SANDBOX_PATHS.tarballs}/${path.basename(packed.path)}`, 0)) return;
  throw new PkgtestError(
    `The engine does not see the files in ${path.dirname(packed.path)}.`,
    "Set PKG_TEST_TEMP_DIR to a folder that is shared with it.",
  );
}

export function repositoryEnvOf({
  manager: choice,
  managerVersion: version,
  installScripts,
}: Project): Record<string, string> {
  const { repositoryEnv, settings } = MANAGERS[choice.name];
  const project = { choice, version, installScripts, overrides: {} };
  // Build tools read CI, and then neither ask nor watch.
  return { CI: "true", HUSKY: "0", ...(repositoryEnv?.(project) ?? settings(project).env) };
}

export function baseEnv({ nodePrefix }: Image, { manager, managerVersion }: Project): Record<string, string> {
  const warnsOfOldName = manager.name === "npm" && semver.gte(managerVersion, "11.6.0");
  return {
    HOME: SANDBOX_PATHS.home,
    LANG: "C.UTF-8",
    ...NPM_ENV,
    // node-gyp builds against the image's own headers, and downloads none.
    npm_package_config_node_gyp_nodedir: nodePrefix,
    ...(warnsOfOldName ? {} : { npm_config_nodedir: nodePrefix }),
    COREPACK_HOME: `${SANDBOX_PATHS.managerData}/corepack`,
    COREPACK_NPM_REGISTRY: MIRROR_URL.replace(/\/$/, ""),
    COREPACK_ENABLE_DOWNLOAD_PROMPT: "0",
    COREPACK_ENABLE_AUTO_PIN: "0",
    COREPACK_DEFAULT_TO_LATEST: "0",
  };
}
