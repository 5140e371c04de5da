// Reads all that a package's settings say, and acts on none of it. Trust is decided on the result.

import path from "node:path";
import type { Entry } from "../model/config.js";
import { additionalFilesOf, type LocatedFile, passedProjectFiles } from "./additional-files.js";
import { downstreamOf } from "./downstream.js";
import { resolveEntries } from "./entries.js";
import type { MiseEnv } from "./mise/env.js";
import { resolvePath } from "./paths.js";
import { readSources, type SourceRequest, type Sources } from "./sources.js";

export interface Inspection extends Sources {
  rootDir: string;
  locksFolder?: string;
  compare: string;
  entries: Entry[];
  additionalFiles: LocatedFile[];
  /** Present with `mise: { env: true }`. */
  mise?: MiseEnv;
}

/** Anything else is a word, a version or `name@version`. */
const IS_PATH = /^[.~]|^[^@]*[/\\]|\.(tgz|tar\.gz|tar)$/;

export async function inspectConfig(request: SourceRequest): Promise<Inspection> {
  const { environment } = request;
  const sources = await readSources(request);
  const { merged, base, notice } = sources;
  const rootDir = resolvePath(withSlashes(merged.rootDir), base, environment.home);
  const { locks, compare = "auto" } = merged;
  const shared = additionalFilesOf(sources, rootDir, environment.home);
  const own = (merged.entries ?? []).map((_, index) => additionalFilesOf(sources, rootDir, environment.home, index));
  return {
    ...sources,
    rootDir,
    locksFolder: locks ? path.resolve(rootDir, locks === true ? "lockfiles" : withSlashes(locks.folder)) : undefined,
    compare: IS_PATH.test(compare) ? resolvePath(withSlashes(compare), base, environment.home) : compare,
    entries: resolveEntries(
      sources,
      [...passedProjectFiles(sources), ...shared],
      own,
      await downstreamOf(sources, rootDir),
    ),
    additionalFiles: [...shared, ...own.flat()],
    mise: merged.mise.env ? await (await import("./mise/env.js")).readMiseEnv(base, environment, notice) : undefined,
  };
}

/** A config that was written on Windows works elsewhere. */
function withSlashes(text: string): string {
  return text.replaceAll("\\", "/");
}
