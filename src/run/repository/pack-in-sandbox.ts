// Installs a repository once in a sandbox, and there builds and packs its packages in order. The user's folder is only read.

import fs from "node:fs/promises";
import path from "node:path";
import { PkgtestError } from "../../base/errors.js";
import { groupBy } from "../../base/lists.js";
import { memoize } from "../../base/memoize.js";
import { relativePath } from "../../base/slashes.js";
import { GB } from "../../base/units.js";
import { MANAGERS, PACKERS } from "../../managers/index.js";
import type { PackConfig } from "../../model/config.js";
import { asTask } from "../../model/events.js";
import type { Tarball } from "../../model/package.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import {
  buildCommandsOf,
  hasBuild,
  nothingToPublish,
  packsItsOwnFolder,
  publishedFolderOf,
} from "../../prepare/build-steps.js";
import { ignoredButPacked, withFiles } from "../../prepare/ignored-files.js";
import type { Packer, PackSource } from "../../prepare/pack.js";
import { lacksNamedFiles, needsSandbox, rootOf, wasNeverBuilt, withWhatTheyNeed } from "../../prepare/pack-place.js";
import { isFolder } from "../../prepare/sources.js";
import { inspectTarball } from "../../prepare/stage.js";
import { againIfLost, isLost } from "../../sandbox/lost.js";
import { type Building, type BuildSandbox, openBuildSandbox } from "./build-sandbox.js";

type ConfigOf = (source: PackSource) => Promise<PackConfig>;

const LARGEST_TARBALL = GB;

export function createSandboxPacker(
  run: Building,
  configOf: ConfigOf,
  packer: Packer,
): (source: PackSource) => Promise<Tarball> {
  const packAll = memoize(String, (root: string) =>
    asTask(
      run.emit,
      "Building in a sandbox",
      async (progress) => {
        const sources = run.plan.projects.map((project) => run.plan.subjectOf(project).source).filter(isFolder);
        const wanted: PackSource[] = [];
        for (const [source] of groupBy(
          sources.flatMap((each) => [...each.siblings, each]),
          ({ folder }) => folder,
        )) {
          if (rootOf(source) === root && (await needsSandbox(source, await configOf(source), packer)))
            wanted.push(source);
        }
        const [model] = run.plan.projects;
        if (!model || wanted.length === 0) return new Map<string, Promise<Tarball>>();
        return againIfLost(async () => {
          const open = await openBuildSandbox(model, root, run, progress);
          return buildInOrder(wanted, open, configOf, run).finally(open.close);
        }, run.emit);
      },
      "packing",
    ),
  );
  return async (source) => {
    const tarball = (await packAll(rootOf(source))).get(source.folder);
    if (tarball) return tarball;
    throw new PkgtestError(`${source.manifest.name} was not built, since no project tests it.`, "Widen the filters.");
  };
}

/** Each promise has settled. A package that fails to build costs the others nothing. */
async function buildInOrder(
  wanted: PackSource[],
  open: BuildSandbox,
  configOf: ConfigOf,
  run: Building,
): Promise<Map<string, Promise<Tarball>>> {
  const { scriptCommand } = MANAGERS[open.project.manager.name];
  const buildAtRoot = memoize(String, () => open.run(scriptCommand("build"), ""));
  const buildWorkspace = memoize(String, (command: string) => open.run(["sh", "-c", command], ""));
  const tarballs = new Map<string, Promise<Tarball>>();
  for (const source of withWhatTheyNeed(wanted)) {
    const config = await configOf(source);
    const folder = relativePath(rootOf(source), source.folder);
    const fallBack =
      !run.options.ignoreScripts && wasNeverBuilt(source, config)
        ? () => (source.manifest.scripts?.build && folder ? open.run(scriptCommand("build"), folder) : buildAtRoot())
        : undefined;
    const { workspaceBuild } = config;
    const work = (
      workspaceBuild && !run.options.ignoreScripts ? buildWorkspace(workspaceBuild) : Promise.resolve()
    ).then<unknown>(() => (wanted.includes(source) ? buildAndPack(source, config, fallBack, open, run) : fallBack?.()));
    // Where a package that is only a tool of the build fails, those that need it say so.
    await work?.catch((error: unknown) => isLost(error) && Promise.reject(error));
    run.signal.throwIfAborted();
    if (wanted.includes(source)) tarballs.set(source.folder, work as Promise<Tarball>);
  }
  return tarballs;
}

async function buildAndPack(
  source: PackSource,
  config: PackConfig,
  fallBack: (() => Promise<void>) | undefined,
  open: BuildSandbox,
  run: Building,
): Promise<Tarball> {
  const { manifest } = source;
  const { ignoreScripts = false } = run.options;
  const manager = open.project.manager.name;
  const folder = relativePath(rootOf(source), source.folder);
  const from = publishedFolderOf(manifest, config);
  const commands = ignoreScripts ? [] : buildCommandsOf(manifest, config, manager);
  for (const command of commands) await open.run(["sh", "-c", command], folder);

  const isOwnFolder = packsItsOwnFolder(manifest, config, manager);
  const published = path.posix.join(folder, from ?? "");
  const isThere = async (): Promise<boolean> =>
    (await open.sandbox.readFile(path.posix.join(SANDBOX_PATHS.project, published, "package.json"), 0)) !== undefined;
  const pack = async (): Promise<Tarball> => {
    if (!isOwnFolder && !(await isThere())) throw nothingToPublish(published);
    const name = isOwnFolder && manager !== "yarn-v1" ? manager : "npm";
    return fetchPacked(open, name, isOwnFolder ? folder : published, ignoreScripts, run.scratchFolder);
  };
  // `prepack` or `prepare` may be the build, or only set up git's hooks. The tarball shows which.
  const hasOwnBuild = hasBuild(manifest, config);
  let tarball = !fallBack ? await pack() : hasOwnBuild ? await pack().catch(() => undefined) : undefined;
  const packed = new Set(tarball?.files);
  const usesFallBack = fallBack && (!tarball || lacksNamedFiles(tarball.manifest, (file) => packed.has(file)));
  if (usesFallBack) await fallBack();
  if (usesFallBack || !tarball) tarball = await pack();

  // `prepublishOnly` is the one script that a publish runs and a pack does not.
  const usedBuildScript = (usesFallBack && !/build/.test(manifest.scripts?.prepublishOnly ?? "")) || undefined;
  const prefix = folder ? `${folder}/` : "";
  const copied = new Set(
    open.copied.filter((file) => file.startsWith(prefix)).map((file) => file.slice(prefix.length)),
  );
  const left = source.isFetched || from ? [] : await ignoredButPacked(source.folder, manifest, copied, tarball);
  if (left.length > 0) tarball = await inspectTarball(await withFiles(tarball.path, source.folder, left));
  // With no build, an ignored folder such as dist is what the author means to publish.
  const ignoredFiles = left.filter((file) => hasOwnBuild || usesFallBack || /(^|\/)\./.test(file));
  return { ...tarball, caveats: { usedBuildScript, ignoredFiles } };
}

async function fetchPacked(
  open: BuildSandbox,
  name: keyof typeof PACKERS,
  folder: string,
  ignoreScripts: boolean,
  scratch: string,
): Promise<Tarball> {
  const own = await fs.mkdtemp(path.join(scratch, "built-"));
  const destination = `${SANDBOX_PATHS.managerData}/${path.basename(own)}`;
  const { command, pack } = PACKERS[name];
  const { args, env } = pack(destination, ignoreScripts);
  await open.sandbox.writeFiles([{ path: `${destination}/.keep`, contents: "" }]);
  await open.run([command, ...args.map((arg) => arg.replaceAll("\\", "/"))], folder, env);
  const [made] = (await open.sandbox.listFiles([destination])).filter((file) => file.path.endsWith(".tgz"));
  const bytes =
    made && made.size <= LARGEST_TARBALL ? await open.sandbox.readFile(made.path, LARGEST_TARBALL) : undefined;
  if (!bytes)
    throw new PkgtestError(
      `"${command} pack" wrote no tarball of at most 1 GB in the sandbox.`,
      "Read its log in .pkgtest/.",
    );
  const file = path.join(own, "package.tgz");
  await fs.writeFile(file, bytes);
  return inspectTarball(file);
}
