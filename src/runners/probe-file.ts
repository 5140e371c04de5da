// A probe is a program of ours, `<name>.probe.ts`, that runs inside a project.
import fs from "node:fs/promises";
import { memoize } from "../base/memoize.js";
import { ownFile } from "../base/own-files.js";
import { PROBE_FOLDER } from "../model/sandbox-paths.js";
import type { ProjectFile } from "../model/suite.js";

const sourceOf = memoize(String, (name: string) => fs.readFile(ownFile(`dist/guest/probes/${name}.cjs`)));

export function probePath(name: string): string {
  return `${PROBE_FOLDER}/${name}.cjs`;
}

export async function probeFile(name: string): Promise<ProjectFile> {
  return { path: probePath(name), contents: await sourceOf(name) };
}
