// Reads a package's repository for the trial of its own tests.
import path from "node:path";
import { PkgtestError } from "../../base/errors.js";
import { stringsOf } from "../../base/records.js";
import { relativePath } from "../../base/slashes.js";
import { readManifestFields } from "../../config/manifest.js";
import type { Downstream } from "../../model/config.js";
import type { PackedPackage } from "../../model/package.js";
import type { Project } from "../../model/project.js";
import { publishedFolderOf } from "../../prepare/build-steps.js";
import { rootOf } from "../../prepare/pack-place.js";
import { repositoryFiles } from "../../prepare/repository-files.js";
import { isFolder } from "../../prepare/sources.js";
import { testCommandOf } from "../../suites/own-tests/command.js";
import type { OwnTestsSource } from "../trial/trial.js";
import { ownProjectOf, type Planner } from "./own-project.js";

/** The repository as it was at a release, in a folder of its own. */
export interface Checkout {
  root: string;
  version: string;
}

export async function readOwnTests(
  model: Project,
  { run, timeoutMs }: Downstream & { kind: "own-tests" },
  release: PackedPackage,
  checkout: Checkout | undefined,
  planner: Planner,
): Promise<{ project: Project; source: OwnTestsSource }> {
  const { source, config } = planner.plan.subjectOf(model);
  if (!isFolder(source)) {
    throw new PkgtestError(
      `A tarball or a published version has no tests of its own to run.`,
      "Run pkgtest in the package's folder, or give --package its git URL.",
    );
  }
  const root = checkout?.root ?? rootOf(source);
  const folder = relativePath(rootOf(source), source.folder).replace(/^\.$/, "");
  const manifest = readManifestFields(path.join(root, folder));
  const old = { ...stringsOf(manifest?.devDependencies), ...stringsOf(manifest?.dependencies) };
  const isSibling = (name: string): boolean => source.siblings.some((each) => each.manifest.name === name);
  // The new code needs its own dependencies, and not those of the release whose tests these are.
  const needed = Object.entries(stringsOf(release.manifest.dependencies)).filter(
    ([name, range]) => checkout && old[name] !== range && !isSibling(name),
  );
  return {
    project: await ownProjectOf(model, [path.join(root, folder), root], planner, true),
    source: {
      kind: "own-tests",
      root,
      folder,
      files: (await repositoryFiles(root, planner)).map((file) => file.path),
      from: publishedFolderOf(source.manifest, config.pack) ?? "",
      command: testCommandOf(stringsOf(manifest?.scripts), run),
      timeoutMs: timeoutMs ?? model.entry.installTimeoutMs,
      ofRelease: checkout?.version,
      siblings: Object.fromEntries(
        source.siblings.map((each) => [each.manifest.name, relativePath(rootOf(source), each.folder)]),
      ),
      dependencies: Object.fromEntries(needed),
    },
  };
}
