import path from "node:path";
import { recordIn } from "../../base/records.js";
import type { PackedPackage } from "../../model/package.js";
import { SANDBOX_PATHS } from "../../model/sandbox-paths.js";
import type { GitHost } from "../../prepare/git.js";
import type { OpenSandbox } from "../sandbox/open.js";
import type { OwnTestsSource, RepositorySource } from "../trial/trial.js";
import { copyIn } from "./copy-in.js";
import { pnpmSettings, takesOverridesFromYaml, withTarballs } from "./overrides.js";

/** Writes an app or a dependent into the sandbox, ready to install the release. */
export async function layOutRepository(
  { sandbox, project }: OpenSandbox,
  source: RepositorySource,
  release: PackedPackage,
  host: GitHost,
): Promise<void> {
  // Absolute, since a workspace's packages lie at many depths.
  const specs = Object.fromEntries(
    [release, ...release.siblings].map((each) => [
      each.manifest.name,
      `file:${SANDBOX_PATHS.tarballs}/${path.basename(each.path)}`,
    ]),
  );
  const replacement = { ...source.replacement, project, specs };
  const copied = await copyIn(source.root, sandbox, host, withTarballs(replacement));
  const needed = {
    "pnpm-workspace.yaml": takesOverridesFromYaml(replacement) ? pnpmSettings("", specs) : undefined,
    // Without a lockfile of its own, Yarn takes a folder for part of some other project.
    "yarn.lock": project.manager.name === "yarn-berry" ? "" : undefined,
  };
  await sandbox.writeFiles(
    Object.entries(needed).flatMap(([file, contents]) =>
      contents === undefined || copied.includes(file) ? [] : { path: `${SANDBOX_PATHS.project}/${file}`, contents },
    ),
  );
}

export async function layOutOwnTests(
  { sandbox }: OpenSandbox,
  { root, folder, dependencies }: OwnTestsSource,
  host: GitHost,
): Promise<void> {
  await copyIn(root, sandbox, host, (file, contents) => {
    const isOurs = file === path.posix.join(folder, "package.json") && Object.keys(dependencies).length > 0;
    const manifest = isOurs ? recordIn(contents.toString()) : undefined;
    return (
      manifest &&
      JSON.stringify({ ...manifest, dependencies: { ...Object(manifest.dependencies), ...dependencies } }, null, 2)
    );
  });
}
