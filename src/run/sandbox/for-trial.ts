import path from "node:path";
import { PkgtestError } from "../../base/errors.js";
import type { Image } from "../../images/image.js";
import { MANAGERS } from "../../managers/index.js";
import type { Settings } from "../../managers/manager.js";
import type { Attempt } from "../../model/project.js";
import type { Span } from "../../model/report.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { type Tool, toolId } from "../../model/tool.js";
import { tarballSpec } from "../../prepare/stage.js";
import { type Decoys, makeDecoys } from "../audit/decoys.js";
import type { Services } from "../services.js";
import type { Choices } from "../trial/choices.js";
import type { Trial } from "../trial/trial.js";
import { folderOf, mountsOf } from "./check-tools.js";
import type { ProjectLogs } from "./logs.js";
import { type OpenSandbox, openSandbox, repositoryEnvOf } from "./open.js";
import { sendMounts } from "./send-mounts.js";

export interface TrialSandbox extends OpenSandbox {
  decoys: Decoys;
  /** The manager's own fields for the project's package.json. */
  manifest: Record<string, unknown>;
  /** Gives a tool's `node_modules` folder, after copying it in if it was not mounted. */
  toolFolder(tool: Tool): Promise<string>;
}

interface Parts {
  image: Image;
  attempt: Attempt;
  /** Those of the checks. */
  tools: Tool[];
  logs: ProjectLogs;
  timings: Span[];
  choices: Choices;
}

/** Starts a sandbox with the tarballs, the checks' tools, the decoys and the user's variables, and no project yet. */
export async function openTrialSandbox(
  trial: Trial,
  { image, attempt, tools, logs, timings, choices }: Parts,
  services: Services,
  signal: AbortSignal,
): Promise<TrialSandbox> {
  const { release, environment } = trial;
  const { project, sandbox: config, passed } = environment;
  const limits = { ...config.limits, memory: attempt.memory ?? config.limits.memory };
  const place = { project, image, limits, requireVersion: choices.require };
  const mounted = new Map(tools.map((tool) => [toolId(tool), tool]));
  const ofTools = await Promise.all([...mounted.values()].map((tool) => mountsOf(tool, place, services)));
  const tarballs = { source: path.dirname(release.path), target: SANDBOX_PATHS.tarballs };
  const decoys = makeDecoys(
    config,
    passed.links.map((link) => link.path),
  );
  const settings = settingsOf(trial);
  const open = await openSandbox(
    {
      ...place,
      settings,
      config: { ...config, limits, secrets: [...config.secrets, ...passed.secrets] },
      logs,
      timings,
      rerun: trial.label.rerun,
      mounts: [tarballs, ...passed.mounts, ...ofTools.flat()],
      files: passed.links,
      decoys,
    },
    services,
    signal,
  );
  await checkMounted(open, release.path).catch((error: unknown) => {
    open.close();
    throw error;
  });

  const folders = new Map([...mounted].map(([id, tool]) => [id, folderOf(tool)]));
  const toolFolder = async (tool: Tool): Promise<string> => {
    const known = folders.get(toolId(tool));
    if (known) return known;
    await sendMounts(open.sandbox, await mountsOf(tool, place, services, SANDBOX_PATHS.lateTools), services);
    const folder = folderOf(tool, SANDBOX_PATHS.lateTools);
    folders.set(toolId(tool), folder);
    return folder;
  };
  return { ...open, decoys, manifest: settings.manifest ?? {}, toolFolder };
}

function settingsOf({ source, release, environment: { project } }: Trial): Settings {
  if (source.kind !== "fresh") return { env: repositoryEnvOf(project) };
  const { manager: choice, managerVersion: version, installScripts } = project;
  const overrides = Object.fromEntries(release.siblings.map((each) => [each.manifest.name, tarballSpec(each)]));
  return MANAGERS[choice.name].settings({ choice, version, installScripts, overrides });
}

/** An engine in a virtual machine may mount an empty folder of the same name, and the install would be blamed. */
async function checkMounted({ sandbox }: OpenSandbox, tarball: string): Promise<void> {
  if (await sandbox.readFile(`${SANDBOX_PATHS.tarballs}/${path.basename(tarball)}`, 0)) return;
  throw new PkgtestError(
    `The engine does not see the files in ${path.dirname(tarball)}.`,
    "Set PKG_TEST_TEMP_DIR to a folder that is shared with it.",
  );
}
