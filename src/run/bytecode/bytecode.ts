// Compiling their own JavaScript is much of what a manager and TypeScript do. Their bytecode is made once, in a sandbox that
// has nothing of the user's or of any package's, and is mounted read-only.
import fs from "node:fs/promises";
import path from "node:path";
import { distinct } from "../../base/lists.js";
import { memoize } from "../../base/memoize.js";
import { sha256 } from "../../base/sha256.js";
import { MB } from "../../base/units.js";
import { probeFile } from "../../checks/shared/run-probe.js";
import type { Image } from "../../images/image.js";
import { MANAGERS } from "../../managers/index.js";
import type { Download } from "../../managers/manager.js";
import { asTask } from "../../model/events.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { Mount } from "../../sandbox/engines/engine.js";
import { inBareSandbox } from "../sandbox/bare-sandbox.js";
import type { ToolRun } from "../sandbox/install-tool.js";
import { DATA_FILE, INDEX_FILE } from "./stored.js";

/** Making it takes as long as about three starts save, so a machine that runs pkgtest once is spared that. */
const STARTS_WITHOUT = 2;
const LARGEST_FILE = 64 * MB;
const COMPILER = `${SANDBOX_PATHS.checkTools}/typescript`;

/** A tool, and the arguments with which `make-bytecode.probe.ts` puts it to work. */
interface Sample {
  tool: Download;
  work: string[];
  /** Where to mount a tool that a bare sandbox does not have. */
  target?: string;
}

const probeHash = memoize(String, async () => sha256(String((await probeFile("make-bytecode")).contents)));

/** The bytecode of the project's manager, and of these versions of TypeScript. What cannot be had costs only time. */
export async function bytecodeMounts(
  project: Project,
  compilers: string[],
  image: Image,
  run: ToolRun,
): Promise<Mount[]> {
  const { download, install } = MANAGERS[project.manager.name];
  const platform = { os: "linux", architecture: run.services.engine.architecture, libc: image.libc } as const;
  const manager = download(project.managerVersion, platform);
  const folders = await Promise.all([
    !manager.native &&
      project.manager.via === "download" &&
      folderOf({ tool: manager, work: install.open }, project, image, run),
    ...compilers.map((version) => folderOf(compilerSample(version), project, image, run)),
  ]);
  return distinct(folders).flatMap((source) =>
    source ? { source, target: `${SANDBOX_PATHS.bytecode}/${path.basename(source)}` } : [],
  );
}

function compilerSample(version: string): Sample {
  return { tool: { name: "typescript", version, commands: {} }, work: ["--compiler", COMPILER], target: COMPILER };
}

async function folderOf(
  { tool, work, target }: Sample,
  project: Project,
  image: Image,
  run: ToolRun,
): Promise<string | undefined> {
  try {
    const source = await run.toolbox(tool);
    // The tool's folder is named for its contents, so one registry's copy cannot supply bytecode for another's.
    const inputs = [await probeHash(), path.basename(source), image.name, run.services.engine.architecture];
    const folder = path.join(run.environment.cacheFolder, "bytecode", sha256(JSON.stringify(inputs), 32));
    if (!(await isWorthMaking(folder))) return undefined;
    const mounts = target ? [{ source, target }] : [];
    return await run.services.cachedFolder(folder, (draft) =>
      asTask(run.emit, `Compiling ${tool.name} ${tool.version} for Node ${image.node}`, () =>
        record(draft, work, mounts, project, image, run),
      ),
    );
  } catch {
    return undefined;
  }
}

/** Starts are counted as the bytes of a file, which several runs can add to at once. */
async function isWorthMaking(folder: string): Promise<boolean> {
  if (await fs.stat(folder).catch(() => undefined)) return true;
  await fs.mkdir(path.dirname(folder), { recursive: true });
  await fs.appendFile(`${folder}.starts`, ".");
  return (await fs.stat(`${folder}.starts`)).size > STARTS_WITHOUT;
}

/** Where the tool fails on the sample, the folder is left with no bytecode, so that later runs do not try again. */
function record(
  draft: string,
  work: string[],
  mounts: Mount[],
  project: Project,
  image: Image,
  run: ToolRun,
): Promise<void> {
  return inBareSandbox(project, image, run, mounts, async ({ sandbox, exec }) => {
    const probe = await probeFile("make-bytecode");
    await sandbox.writeFiles([probe]);
    const failure = await exec(["node", probe.path, SANDBOX_PATHS.home, ...work]);
    if (failure) run.emit({ type: "debug", message: `No bytecode was made: ${failure}` });
    const [index, data] = await Promise.all(
      [INDEX_FILE, DATA_FILE].map((name) => sandbox.readFile(`${SANDBOX_PATHS.home}/${name}`, LARGEST_FILE)),
    );
    const isWhole = !failure && index && data && data.length < LARGEST_FILE;
    await fs.writeFile(path.join(draft, INDEX_FILE), isWhole ? index : "{}");
    await fs.writeFile(path.join(draft, DATA_FILE), isWhole ? data : "");
    for (const name of [INDEX_FILE, DATA_FILE]) await fs.chmod(path.join(draft, name), 0o644);
  });
}
