import fs from "node:fs";
import path from "node:path";
import type { Environment } from "../base/environment.js";
import { memoize } from "../base/memoize.js";
import { CONFIG_NAMES } from "../config/discover.js";
import { loadConfig } from "../config/load.js";
import type { Config } from "../model/config.js";
import type { Emit } from "../model/events.js";
import type { PlanSubject } from "../plan/plan.js";
import { findSources, isFolder, type Source } from "../prepare/sources.js";
import type { RegistryClient } from "../registry/open.js";
import type { CheckedOptions } from "./check-options.js";

/** What every command that plans or runs starts from. */
export interface Invocation {
  options: CheckedOptions;
  environment: Environment;
  emit: Emit;
  signal: AbortSignal;
}

/** A package under test, with its config. */
export interface Subject extends PlanSubject {
  source: Source;
  /** The folder whose config it has, and in which its test files are. */
  folder: string;
}

export interface Subjects {
  subjects: [Subject, ...Subject[]];
  /** Opens it on first use. */
  registry(): Promise<RegistryClient>;
  /** For managers that run on the host, to pack. */
  packersRegistry(): Promise<RegistryClient>;
  close(): Promise<void>;
}

/** `startsSandboxes` decides whether a config that widens the sandbox needs trust. */
export async function findSubjects(invocation: Invocation, startsSandboxes: boolean): Promise<Subjects> {
  const { options, environment, emit, signal } = invocation;
  const { cwd } = environment;
  const configs = new Map<string, Config>();
  const configOf = async (folder: string): Promise<Config> => {
    const trust = !startsSandboxes ? "not-needed" : options.trust ? "granted" : "ask";
    const overrides = { node: options.node?.map(String), timeoutMs: options.timeout, consumers: options.consumers };
    const configPath = options.configPath && path.resolve(cwd, options.configPath);
    const config =
      configs.get(folder) ?? (await loadConfig({ folder, environment, configPath, overrides, trust, emit, signal }));
    configs.set(folder, config);
    return config;
  };

  let home = { npmrcFolder: cwd, configFolder: cwd };
  const opened: RegistryClient[] = [];
  const open = memoize(
    (folder) => folder,
    async (folder: string) => {
      const [{ sandbox }, { openRegistry }] = await Promise.all([
        configOf(home.configFolder),
        import("../registry/open.js"),
      ]);
      const { offline = false, trust: trusted } = options;
      const client = await openRegistry({
        folder,
        environment,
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

  const subjects: Subject[] = [];
  for (const source of await findSources({
    cwd,
    target: options.package,
    workspaces: options.workspaces ?? [],
    registry,
  })) {
    // `--package ../lib` beside a config means that config, unless the package has its own.
    const folder =
      !isFolder(source) || (options.package && hasConfig(cwd) && !hasConfig(source.folder)) ? cwd : source.folder;
    const hasBindingGyp = isFolder(source)
      ? fs.existsSync(path.join(source.folder, "binding.gyp"))
      : source.files.includes("binding.gyp");
    if (subjects.length === 0) home = { npmrcFolder: isFolder(source) ? source.folder : cwd, configFolder: folder };
    subjects.push({ source, folder, manifest: source.manifest, hasBindingGyp, config: await configOf(folder) });
  }
  return {
    subjects: subjects as Subjects["subjects"],
    registry,
    // With --ignore-scripts nothing of the repository's runs on the host, so it must not choose where a packer comes from.
    packersRegistry: () => (options.ignoreScripts ? open(environment.home) : registry()),
    close: async () => void (await Promise.all(opened.map((client) => client.close()))),
  };
}

function hasConfig(folder: string): boolean {
  return CONFIG_NAMES.some((name) => fs.existsSync(path.join(folder, name)));
}
