// Keeps the very bytes that were tested, so that they can be published.
import fs from "node:fs/promises";
import path from "node:path";
import { writeFileAtomic } from "../base/atomic.js";
import { messageOf, PkgtestError } from "../base/errors.js";
import type { Tarball } from "../model/package.js";
import type { Run } from "./open-run.js";

/** After a run that did not pass, an earlier run's tarball is removed, so that it cannot be published by mistake. */
export async function keepTarballs(
  tarballs: Tarball[],
  hasPassed: boolean,
  { options, environment, emit }: Pick<Run, "options" | "environment" | "emit">,
): Promise<void> {
  if (!options.packDestination) return;
  const folder = path.resolve(environment.cwd, options.packDestination);
  for (const { manifest, path: tested } of tarballs) {
    const name = `${manifest.name.replace(/^@/, "")}-${manifest.version}.tgz`.replace(/[^\w.+-]/g, "-");
    const file = path.join(folder, name);
    try {
      await (hasPassed ? writeFileAtomic(file, await fs.readFile(tested)) : fs.rm(file, { force: true }));
    } catch (error) {
      throw new PkgtestError(
        `Cannot write ${file}: ${messageOf(error)}`,
        "Give --pack-destination a folder that you can write to.",
      );
    }
    if (hasPassed)
      emit({ type: "notice", message: `The tarball that was tested is ${path.relative(environment.cwd, file)}.` });
  }
}
