import fs from "node:fs";
import path from "node:path";
import { type Environment, joinVariables } from "../base/environment.js";
import { memoize } from "../base/memoize.js";
import { CONFIG_NAMES } from "../config/discover.js";
import { loadConfig } from "../config/load.js";
import { readManifestFields } from "../config/manifest.js";
import type { Config } from "../model/config.js";
import { asTask } from "../model/events.js";
import { withoutLogin } from "../model/git-url.js";
import type { LeftOutVersion } from "../model/report.js";
import { publishedFolderOf } from "../prepare/build-steps.js";
import type { PackSource } from "../prepare/pack.js";
import { pkgRootIn } from "../prepare/release/commit-tools.js";
import { rootToolsOf } from "../prepare/root-tools.js";
import { createScratch } from "../prepare/scratch.js";
import { findSources, isFolder } from "../prepare/sources.js";
import { openRegistry, type RegistryClient } from "../registry/open.js";
import { readPlanFile } from "./plan-inputs.js";

import type { Invocation, Subject, Subjects } from "./subjects.js";

/** `startsSandboxes` decides whether a config that widens the sandbox needs trust. */
export async function findSubjects(invocation: Invocation, startsSandboxes: boolean): Promise<Subjects> {
  const { options, environment, emit, signal } = invocation;
  const { cwd } = environment;
  const saved = readPlanFile(options.plan, cwd)?.saved;
  const [dependents, ownTests] = [options.dependents ?? saved?.dependents, options.ownTests ?? saved?.ownTests];
  const configs = new Map<string, Config>();
  const configOf = async (folder: string, fetched?: string[]): Promise<Config> => {
    const trust = !startsSandboxes ? "not-needed" : options.trust ? "granted" : "ask";
    const { consumers, packIn } = options;
    const overrides = {
      node: options.node?.map(String),
      timeoutMs: options.timeout,
      consumers,
      dependents,
      ownTests,
      packIn,
    };
    const configPath = options.configPath && path.resolve(cwd, options.configPath);
    const key = fetched?.[0] ?? folder;
    const config =
      configs.get(key) ??
      (await loadConfig({
        folder,
        fetched,
        environment,
        configPath,
        overrides,
        trust,
        engine: options.engine,
        emit,
        signal,
      }));
    config.pack.from ??= pkgRootIn(key);
    configs.set(key, config);
    return config;
  };

  let home = { npmrcFolder: cwd, configFolder: cwd };
  const opened: RegistryClient[] = [];
  const open = memoize(
    (folder) => folder,
    async (folder: string) => {
      const { sandbox } = await configOf(home.configFolder);
      const { offline = false, trust: trusted } = options;
      const client = await openRegistry({
        folder,
        environment: withoutPublishRegistry(environment),
        npmrcFiles: sandbox.npmrcFiles,
        offline,
        trusted,
        signal,
        emit,
      });
      opened.push(client);
      return client;
    },
  );
  const registry = (): Promise<RegistryClient> => open(home.npmrcFolder);

  let scratch: Awaited<ReturnType<typeof createScratch>> | undefined;
  const fetch = async (url: string): Promise<{ root: string; folder: string }> => {
    const { fetchRepository } = await import("../prepare/git.js");
    scratch = await createScratch(environment);
    const parent = scratch.folder;
    return asTask(emit, `Fetching ${withoutLogin(url)}`, () => fetchRepository(url, parent, invocation));
  };
  const close = async (): Promise<void> => {
    await Promise.all([...opened.map((client) => client.close()), scratch?.remove()]);
  };
  const configOfSource = (source: PackSource): Promise<Config> =>
    source.isFetched
      ? configOf(cwd, [source.folder, source.workspace?.root ?? source.folder])
      : configOf(source.folder);

  const subjects: Subject[] = [];
  let leftOut: LeftOutVersion[] = [];
  try {
    if (options.review) {
      const { reviewedSubjects } = await import("./review/subjects.js");
      const found = await reviewedSubjects(invocation, async (folder) => {
        home = { npmrcFolder: folder, configFolder: folder };
        return { config: await configOf(folder), registry: await registry() };
      });
      subjects.push(...found.subjects);
      leftOut = found.leftOut;
    }
    const request = { cwd, target: options.package, workspaces: options.workspaces ?? [], registry, fetch };
    for (const source of options.review ? [] : await findSources(request)) {
      const own = isFolder(source) && !source.isFetched ? source.folder : undefined;
      // `--package ../lib` beside a config means that config, unless the package has its own.
      const folder = !own || (options.package && hasConfig(cwd) && !hasConfig(own)) ? cwd : own;
      const hasBindingGyp = isFolder(source)
        ? fs.existsSync(path.join(source.folder, "binding.gyp"))
        : source.files.includes("binding.gyp");
      if (subjects.length === 0) home = { npmrcFolder: own ?? cwd, configFolder: folder };
      const config = await (isFolder(source) && source.isFetched ? configOfSource(source) : configOf(folder));
      const { manifest } = source;
      const unpackable = isFolder(source) ? source.unpackable : undefined;
      const isBuilt = isFolder(source) && publishedFolderOf(manifest, config.pack) !== undefined;
      if (unpackable && !isBuilt) throw unpackable;
      const rootTools = isFolder(source) ? rootToolsOf(source) : undefined;
      const isNamedByBuild = isBuilt && !options.workspaces?.length && (unpackable !== undefined || manifest.private);
      subjects.push({ source, folder, manifest, hasBindingGyp, config, isNamedByBuild, rootTools });
    }
  } catch (error) {
    await close();
    throw error;
  }
  return {
    subjects: subjects as Subjects["subjects"],
    leftOut,
    registry,
    // With --ignore-scripts nothing of the repository's runs on the host, so it must not choose where a packer comes from.
    packersRegistry: () => (options.ignoreScripts ? open(environment.home) : registry()),
    configOf: async (source) =>
      subjects.find((each) => isFolder(each.source) && each.source.folder === source.folder)?.config ??
      configOfSource(source),
    close,
  };
}

/** `changeset publish` makes the registry that it publishes to the default one, and that may have no other package. */
function withoutPublishRegistry(environment: Environment): Environment {
  const { npm_config_registry: registry, ...variables } = environment.variables;
  if (!registry || variables.npm_lifecycle_event !== "prepublishOnly") return environment;
  const named = Object(readManifestFields(environment.cwd)?.publishConfig).registry;
  const bare = (url: unknown): string => String(url).replace(/\/+$/, "");
  return bare(named) === bare(registry)
    ? { ...environment, variables: joinVariables(environment.platform, variables) }
    : environment;
}

function hasConfig(folder: string): boolean {
  return CONFIG_NAMES.some((name) => fs.existsSync(path.join(folder, name)));
}
