import path from "node:path";
import type { Config } from "../model/config.js";
import { additionalFilesOf } from "./additional-files.js";
import { resolveEntries } from "./entries.js";
import { resolvePath } from "./paths.js";
import { readSources, type SourceRequest } from "./sources.js";

export interface ConfigRequest extends SourceRequest {
  trust: "granted" | "ask" | "not-needed";
}

export async function loadConfig(request: ConfigRequest): Promise<Config> {
  const { home, variables } = request.environment;
  const sources = await readSources(request);
  const { merged } = sources;
  const { sandbox, locks } = merged;
  const rootDir = resolvePath(merged.rootDir, sources.base, home);
  const passed = (sandbox.passEnv ?? []).flatMap((name) => (variables[name] ? [[name, variables[name]] as const] : []));
  return {
    rootDir,
    files: sources.files,
    matchIgnore: merged.matchIgnore ?? [],
    nodePins: [],
    entries: resolveEntries(sources, (index) => additionalFilesOf(sources, rootDir, home, index)),
    ignore: merged.checks.ignore ?? [],
    locksFolder: locks ? path.resolve(rootDir, locks === true ? "lockfiles" : locks.folder) : undefined,
    sandbox: {
      image: sandbox.image,
      imageMirror: sandbox.imageMirror,
      setup: sandbox.setup ?? [],
      python: sandbox.python,
      env: { ...sandbox.env, ...Object.fromEntries(passed) },
      path: [],
      secrets: passed.map(([, value]) => value),
      passFiles: sandbox.passFiles ?? [],
      npmrcFiles: [],
      ports: sandbox.ports ?? [],
      network: { allow: [], deny: [], installAllow: [], allowPrivate: [], ...sandbox.network },
      limits: sandbox.limits,
    },
    cache: merged.cache,
  };
}
