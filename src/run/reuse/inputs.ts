// All that could change a project's results, beside the registry's metadata and pkgtest's own build.
import { createHash } from "node:crypto";
import fs from "node:fs/promises";
import path from "node:path";
import type { Image } from "../../images/image.js";
import { MANAGERS } from "../../managers/index.js";
import type { Project } from "../../model/project.js";
import { additionalFilesOf } from "../install/additional-files.js";
import { baseDependencies, chooserFor } from "../install/dependencies.js";
import { lockOf } from "../install/installed.js";
import { planSuites } from "../install/plan-suites.js";
import type { Run } from "../open-run.js";
import { companionsOf } from "../sandbox/tools.js";

/** What is known without asking the registry, beside the tarballs. It holds no path of the host's, so that a cache can move between machines. */
export function settingsOf(project: Project, run: Run): unknown[] {
  const subject = run.plan.subjectOf(project);
  const { sandbox, ignore, spareMemory } = subject.config;
  const { engine, registry } = run.services;
  const { node, manager, managerVersion, moduleType, checkedAs, installScripts, variant, isMain, entry } = project;
  const { binTestNames } = run.plan.filters;
  return [
    [node, manager, managerVersion, moduleType, checkedAs, installScripts, variant, isMain],
    { ...entry, node: undefined, packageManagers: undefined, additionalFiles: undefined },
    [{ ...sandbox, npmrcFiles: undefined }, spareMemory, binTestNames, run.environment.isCI],
    // A fingerprint only silences a finding, and findings are made anew in each run.
    ignore.filter((line) => !line.startsWith("fault-")),
    [engine.name, engine.architecture, registry.urls],
  ];
}

/** A hash of the image, and of every file, version and tool that the project would be given now. */
export async function contentsOf(project: Project, image: Image, run: Run): Promise<string> {
  const subject = run.plan.subjectOf(project);
  const packed = await (await run.packingOf(subject)).packed;
  const lock = lockOf(project, run);
  const { versions } = run.plan;
  const [suites, base, additional, companions] = await Promise.all([
    planSuites({ ...project, node: image.node }, image, run, lock),
    baseDependencies(project, packed, { toolchain: false, optionalPeers: true }, chooserFor(project, versions, lock)),
    additionalFilesOf(project, subject.folder),
    Promise.all(
      companionsOf(project).map((name) =>
        versions.find(MANAGERS[name].packageName, MANAGERS[name].supported, project.node),
      ),
    ),
  ]);
  const hash = createHash("sha256");
  const add = (value: unknown): void => void hash.update(`${JSON.stringify(value)}\n`);
  add([
    image.name,
    image.node,
    base,
    companions,
    suites.map(({ name, check, dependencies, scripts, tools }) => [name, check, dependencies, scripts, tools]),
  ]);
  for (const file of [
    ...suites.flatMap(({ files = [] }) => files),
    ...additional,
    ...(await lockfilesIn(subject.config.locksFolder)),
  ]) {
    const contents = "contents" in file ? file.contents : "";
    add({ ...file, contents: contents.length });
    hash.update(contents);
  }
  return hash.digest("hex");
}

async function lockfilesIn(folder: string | undefined): Promise<{ path: string; contents: Buffer }[]> {
  const entries = folder ? await fs.readdir(folder, { recursive: true, withFileTypes: true }).catch(() => []) : [];
  const files = entries.filter((entry) => entry.isFile()).map((entry) => path.join(entry.parentPath, entry.name));
  return Promise.all(
    files.sort().map(async (file) => ({ path: path.relative(folder ?? "", file), contents: await fs.readFile(file) })),
  );
}
