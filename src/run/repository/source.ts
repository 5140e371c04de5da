// Reads an app, or a dependent's repository, for what a trial must know of it.

import path from "node:path";
import { parse } from "yaml";
import { PkgtestError } from "../../base/errors.js";
import { stringsOf } from "../../base/records.js";
import { relativePath } from "../../base/slashes.js";
import { readText } from "../../config/formats/read-text.js";
import { readManifestFields } from "../../config/manifest.js";
import { findWorkspace } from "../../config/workspace.js";
import { MANAGERS } from "../../managers/index.js";
import type { Downstream } from "../../model/config.js";
import { withoutLogin } from "../../model/git-url.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { NO_TESTS } from "../../suites/own-tests/command.js";
import type { RepositorySource } from "../trial/trial.js";
import { ownProjectOf, type Planner } from "./own-project.js";

/** `folder` is the app's or the dependent's, in the repository at `root`. Its project has the repository's own manager. */
export async function readRepository(
  model: Project,
  downstream: Exclude<Downstream, { kind: "own-tests" }>,
  { root, folder }: { root: string; folder: string },
  planner: Planner,
): Promise<{ project: Project; source: RepositorySource }> {
  const isApp = downstream.kind === "app";
  const outer = isApp ? await findWorkspace(root) : undefined;
  const project = await ownProjectOf(model, [root, outer?.root ?? root], planner, true);
  const name = withoutLogin(downstream.name);
  const cwd = path.posix.join(SANDBOX_PATHS.project, relativePath(root, folder));
  const commands = commandsOf(downstream, stringsOf(readManifestFields(folder)?.scripts), project);
  const settingsIn = (top: string): string => readText(path.join(top, "pnpm-workspace.yaml")) ?? "";
  const source: RepositorySource = {
    kind: "repository",
    root,
    overridden: model.packageName,
    replacement: {
      ensured: isApp ? model.packageName : undefined,
      hasWorkspaceOverrides: /^overrides:/m.test(settingsIn(root)),
      leftWorkspace:
        outer && outer.root !== root
          ? {
              app: name,
              members: outer.packages.map(({ manifest }) => manifest),
              settings: Object(parse(settingsIn(outer.root), { logLevel: "silent" })),
            }
          : undefined,
    },
    suite: downstream.kind,
    commands: commands.map(([id, argv]) => ({ id, name: `${id} in ${name}`, argv, cwd })),
  };
  return { project, source };
}

/** An app runs its tests or else its build. A dependent's tests may need its build first. */
function commandsOf(
  { kind, name, run }: Downstream,
  scripts: Record<string, string>,
  project: Project,
): [label: string, argv: string[]][] {
  if (run) return [[run, ["sh", "-c", run]]];
  const present = ["build", "test"].filter((script) => scripts[script] && !NO_TESTS.test(scripts[script]));
  const chosen = kind === "app" ? present.slice(-1) : present;
  if (chosen.length > 0)
    return chosen.map((script) => [`the ${script} script`, MANAGERS[project.manager.name].scriptCommand(script)]);
  throw new PkgtestError(
    `The ${kind} ${withoutLogin(name)} has neither a "test" nor a "build" script.`,
    `Give it a command in pkgtest.yaml, as { ${kind === "app" ? "folder" : "package"}: …, run: … }.`,
  );
}
