// The apps, the dependents and the own tests that a config names.
import path from "node:path";
import { PkgtestError } from "../base/errors.js";
import { glob } from "../base/glob.js";
import { groupBy } from "../base/lists.js";
import { relativePath } from "../base/slashes.js";
import type { Downstream } from "../model/config.js";
import { isGitUrl } from "../model/git-url.js";
import { placeOf } from "./formats/document.js";
import { isInside, realPath } from "./paths.js";
import { under } from "./settings.js";
import type { Sources } from "./sources.js";

export async function downstreamOf({ merged, settings, base, root }: Sources, rootDir: string): Promise<Downstream[]> {
  const origin = under(settings, "apps")[0]?.origin;
  const refusal = (what: string, hint: string): PkgtestError =>
    new PkgtestError(`${placeOf(origin?.source ?? "", origin?.line)}: ${what}`, hint);
  // A workspace's packages share its config, whose apps are where that file is.
  const cwd = origin?.scope === "project" && base !== root && path.dirname(origin.source) === root ? root : rootDir;

  const found: Downstream[] = [];
  for (const { folder: pattern, run } of merged.apps ?? []) {
    const manifests = await glob(pattern.replace(/\/?$/, "/package.json"), {
      cwd,
      ignore: ["**/node_modules/**"],
      expandDirectories: false,
    });
    if (manifests.length === 0)
      throw refusal(
        `no folder with a package.json matches "${pattern}" in apps.`,
        `Give a folder or a glob that starts from ${cwd}.`,
      );
    for (const manifest of manifests.sort()) {
      const folder = realPath(path.resolve(cwd, path.dirname(manifest)));
      if (!isInside(folder, realPath(root)))
        throw refusal(
          `the app ${folder} is outside the project.`,
          "Move it into the project, or list its repository under dependents.",
        );
      found.push({ kind: "app", name: relativePath(realPath(cwd), folder) || ".", folder, run });
    }
  }
  for (const { package: name, run } of merged.dependents ?? []) {
    if (run && !isGitUrl(name))
      throw new PkgtestError(
        `The dependent ${name} has "run", but a package from the registry has no tests to run.`,
        "Give its git URL, or remove run.",
      );
    found.push({ kind: "dependent", name, run });
  }
  const { enabled, run, timeout } = merged.ownTests ?? {};
  if (enabled) found.push({ kind: "own-tests", name: "own tests", run, timeoutMs: timeout });
  // A later line for the same one, such as an app with its own command after a glob, takes its place.
  return groupBy(found, ({ kind, name }) => `${kind} ${name}`).map(
    (same) => same.findLast(({ run }) => run) ?? same[0],
  );
}
