// An app, or a dependent's repository, as a project: its own files and manager, with the tarball in place of the package.
import fs from "node:fs";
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
import { asTask } from "../../model/events.js";
import { withoutLogin } from "../../model/git-url.js";
import type { PackedPackage } from "../../model/package.js";
import type { Project } from "../../model/project.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import { fetchRepository } from "../../prepare/git.js";
import type { NamedSuite } from "../install/plan-suites.js";
import type { Run } from "../open-run.js";
import type { OpenSandbox } from "../sandbox/open.js";
import { copyIn } from "./copy-in.js";
import { pnpmSettings, type Replacement, takesOverridesFromYaml, withTarballs } from "./overrides.js";
import { ownProjectOf } from "./own-project.js";

export interface DownstreamProject {
  project: Project;
  suite: NamedSuite;
  layOut(open: OpenSandbox): Promise<void>;
}

/** What `npm init` writes. */
const NO_TESTS = /no test specified/;

/** Every try of a dependent in one run has the same commit. */
const fetched = new Map<string, ReturnType<typeof fetchRepository>>();

export async function downstreamProject(model: Project, downstream: Downstream, run: Run): Promise<DownstreamProject> {
  const { root, folder } =
    downstream.kind === "app"
      ? { root: downstream.folder, folder: downstream.folder }
      : await fetchOnce(downstream.name, run);
  const outer = downstream.kind === "app" ? await findWorkspace(root) : undefined;
  const project = await ownProjectOf(model, [root, outer?.root ?? root], run, true);
  const name = withoutLogin(downstream.name);
  const cwd = path.posix.join(SANDBOX_PATHS.project, relativePath(root, folder));
  const commands = commandsOf(downstream, stringsOf(readManifestFields(folder)?.scripts), project);
  return {
    project,
    suite: {
      name: downstream.kind,
      async *run(sandbox) {
        for (const [label, argv] of commands) {
          const result = await sandbox.run({ label, argv, cwd, timeoutMs: project.entry.installTimeoutMs });
          yield { name: `${label} in ${name}`, ...result };
          if (result.status !== "passed") return;
        }
      },
    },
    async layOut({ sandbox, packed }) {
      const settings = readText(path.join(root, "pnpm-workspace.yaml"));
      const replacement: Replacement = {
        project,
        specs: specsOf(packed),
        ensured: downstream.kind === "app" ? packed.manifest.name : undefined,
        translate: outer && outer.root !== root ? translatorFor(outer, name) : undefined,
        hasWorkspaceOverrides: /^overrides:/m.test(settings ?? ""),
      };
      await copyIn(root, sandbox, run, withTarballs(replacement));
      if (settings === undefined && takesOverridesFromYaml(replacement))
        await sandbox.writeFiles([
          { path: `${SANDBOX_PATHS.project}/pnpm-workspace.yaml`, contents: pnpmSettings("", replacement.specs) },
        ]);
      // Without a lockfile of its own, Yarn takes a folder for part of some other project.
      if (project.manager.name === "yarn-berry" && !fs.existsSync(path.join(root, "yarn.lock")))
        await sandbox.writeFiles([{ path: `${SANDBOX_PATHS.project}/yarn.lock`, contents: "" }]);
    },
  };
}

function fetchOnce(url: string, run: Run): ReturnType<typeof fetchRepository> {
  const key = `${run.id} ${url}`;
  const fetching =
    fetched.get(key) ??
    asTask(run.emit, `Fetching ${withoutLogin(url)}`, () => fetchRepository(url, run.scratchFolder, run));
  fetched.set(key, fetching);
  return fetching;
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

/** Absolute, since a workspace's packages lie at many depths. */
function specsOf(packed: PackedPackage): Record<string, string> {
  return Object.fromEntries(
    [packed, ...packed.siblings].map((each) => [
      each.manifest.name,
      `file:${SANDBOX_PATHS.tarballs}/${path.basename(each.path)}`,
    ]),
  );
}

/** An app leaves its workspace behind, so the other packages of that come from the registry. */
function translatorFor(
  { root, packages }: NonNullable<Awaited<ReturnType<typeof findWorkspace>>>,
  app: string,
): Replacement["translate"] {
  const { catalog, catalogs } = Object(
    parse(readText(path.join(root, "pnpm-workspace.yaml")) ?? "", { logLevel: "silent" }),
  );
  return (name, range) => {
    const [, list] = /^catalog:(.*)$/.exec(range) ?? [];
    if (list !== undefined) return stringsOf(Object(catalogs)[list || "default"] ?? catalog)[name];
    const member =
      /^(workspace|link|file):/.test(range) && packages.find(({ manifest }) => manifest.name === name)?.manifest;
    if (!member) return undefined;
    if (!member.private) return `<=${member.version}`;
    throw new PkgtestError(
      `The app ${app} needs ${name}, a private package of the workspace, and an app is installed by itself.`,
      "Make the app do without it, or leave the app out of apps.",
    );
  };
}
