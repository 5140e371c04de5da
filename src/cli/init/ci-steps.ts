// What a CI job must do before pkgtest can run, whichever service it is on.
import path from "node:path";
import semver from "semver";
import { stringsOf } from "../../base/records.js";
import { shellCommand } from "../../base/shell-quote.js";
import { relativePath } from "../../base/slashes.js";
import { readManifestFields } from "../../config/manifest.js";
import { readNodePins } from "../../config/node-pins.js";
import { existing } from "../../config/paths.js";
import { readSources } from "../../config/sources.js";
import { findWorkspace } from "../../config/workspace.js";
import type { ManagerName } from "../../model/names.js";
import { lineNamed } from "../../model/node-lines.js";
import type { GitHost } from "../../prepare/git.js";
import { detectInstaller } from "../../prepare/own-manager.js";
import { needsGitHistory } from "../../prepare/release/planned.js";
import { findBuild, manifestIn } from "./build.js";

export interface CiSteps {
  /** A major or an exact version. `file` is the one that pins it, where CI can read that. */
  node: { version: string; file?: string };
  /** pkgtest itself does not run on that Node. */
  isNodeTooOld: boolean;
  variables: Record<string, string>;
  /** Shell text: the manager's own install, the dependencies, and the build. */
  commands: string[];
  needsHistory: boolean;
}

/** For a repository that names no Node, and for pkgtest where the repository's is too old for it. */
export const USUAL_NODE = "24";
const RUNS_PKGTEST = ">=20.19";

/** `root` is the package's folder, or its workspace's. */
export async function ciStepsFor(root: string, host: GitHost): Promise<CiSteps> {
  const installer = detectInstaller([root]);
  const { pack } = (await readSources({ folder: root, environment: host.environment, overrides: {}, emit() {} }))
    .merged;
  const build = pack.build || pack.workspaceBuild ? undefined : await findBuild(root, host);
  const node = await nodeOf(root, host);
  const workspace = await findWorkspace(root);
  const packages = [{ folder: root, manifest: manifestIn(root) }, ...(workspace?.packages ?? [])];
  const isScript = /^(npm|pnpm|yarn|bun) [^&]*$/.test(build?.command ?? "");
  return {
    node,
    isNodeTooOld: /^\d/.test(node.version) && !semver.intersects(node.version, RUNS_PKGTEST),
    // The job finds pkgtest in node_modules.
    variables: installer.name === "yarn-berry" ? { YARN_NODE_LINKER: "node-modules" } : {},
    commands: [
      ...installCommands(installer),
      ...(build ? [isScript ? build.command : `export PATH="$PWD/node_modules/.bin:$PATH" && ${build.command}`] : []),
    ],
    needsHistory: packages.some(
      (each) => !(workspace && each.manifest.private) && needsGitHistory({ ...each, workspace }),
    ),
  };
}

/** None uses npx, which npm refuses where `devEngines` names another manager. */
function installCommands({ name, version, hasLockfile }: ReturnType<typeof detectInstaller>): string[] {
  const global = (tool: string, ...flags: string[]): string =>
    shellCommand(["npm", "install", "--global", ...flags, `${tool}@${version}`]);
  const commands: Record<ManagerName, string[]> = {
    npm: [...(version === "latest" ? [] : [global("npm")]), hasLockfile ? "npm ci" : "npm install"],
    pnpm: [global("pnpm"), "pnpm install"],
    // The Node images have a Yarn 1 of their own in its place.
    "yarn-v1": ["npm install --global --force yarn@1", "yarn install --frozen-lockfile"],
    "yarn-berry": [global("@yarnpkg/cli-dist", "--force"), "yarn install"],
    // Bun is put in place by its install script, which npm 12 runs only when told to.
    bun: [global("bun", "--allow-scripts=bun"), "bun install"],
  };
  return commands[name];
}

async function nodeOf(root: string, { environment }: GitHost): Promise<CiSteps["node"]> {
  const [pin] = await readNodePins(root, root, environment, () => {});
  const engines = stringsOf(readManifestFields(root)?.engines).node;
  const spec = pin?.spec ?? semver.validRange(engines, { loose: true }) ?? USUAL_NODE;
  const isReadable = pin && existing(root, [".nvmrc", ".node-version"]).includes(pin.file);
  const file = isReadable ? relativePath(root, path.resolve(pin.file)) : undefined;
  if (spec.startsWith("lts/")) return { version: String(lineNamed(spec.slice(4))), file };
  if (!semver.validRange(spec) || semver.valid(spec)) return { version: spec, file };
  // The usual one if the range admits it, and otherwise the nearest that it does.
  const usual = Number(USUAL_NODE);
  const majors = Array.from({ length: 100 }, (_, major) => major).sort(
    (a, b) => (a % 2) - (b % 2) || Math.abs(a - usual) - Math.abs(b - usual),
  );
  return {
    version: /^\d+\.\d+$/.test(spec)
      ? spec
      : String(majors.find((major) => semver.intersects(spec, `${major}.x`)) ?? usual),
    file,
  };
}
